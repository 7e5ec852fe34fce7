//! One wavelet segment, decoded as docs/spec/coders.md says: a bit at a time, and with no vectors.

const B: usize = 0;
const Y: usize = 1;
const F1: usize = 2;

/// The rows `B`, `Y` and `F1` to `F4`.
fn factors() -> Vec<Vec<i64>> {
    let page = include_str!("../../../../docs/spec/coders.md").replace('−', "-");
    let row = |name| {
        let cells = page.lines().find_map(|line| line.strip_prefix(&format!("| `{name}` |")));
        let entries = cells.unwrap().split('|').filter_map(|cell| cell.trim().parse::<i64>().ok());
        entries.map(|entry| 257 * entry + if entry < 0 { 256 } else { 0 }).collect()
    };
    ["B", "Y", "F1", "F2", "F3", "F4"].map(row).into()
}

struct RangeDecoder<I> {
    range: u64,
    code: u64,
    bytes: I,
}

impl<I: Iterator<Item = u8>> RangeDecoder<I> {
    fn shift(&mut self, bytes: usize) {
        for _ in 0..bytes {
            self.code = self.code << 8 | u64::from(self.bytes.next().unwrap_or(0));
        }
    }

    fn bit(&mut self, probability: usize) -> bool {
        let split = (self.range >> 16) * probability as u64;
        let bit = self.code < split;
        (self.range, self.code) =
            if bit { (split, self.code) } else { (self.range - split, self.code - split) };
        if self.range < 1 << 24 {
            self.range <<= 32;
            self.shift(4);
        }
        bit
    }

    fn tree(&mut self) -> Tree {
        let (mut seen, mut last, mut used) = ([[1; 2]; 2], 0, Vec::new());
        for byte in 0..=u8::MAX {
            let [zeros, ones] = seen[last];
            let bit = usize::from(self.bit((ones << 16) / (zeros + ones)));
            seen[last][bit] += 2;
            last = bit;
            used.extend((bit == 1).then_some(byte));
        }
        self.subtree(&used)
    }

    fn subtree(&mut self, bytes: &[u8]) -> Tree {
        if let [byte] = bytes {
            return Tree::Leaf(*byte);
        }
        let (mut low, mut high) = (1, bytes.len());
        while high - low > 1 {
            let middle = low + (high - low) / 2;
            let is_above = self.bit(((high - middle) << 16) / (high - low));
            *(if is_above { &mut low } else { &mut high }) = middle;
        }
        Tree::Fork(Box::new([self.subtree(&bytes[..low]), self.subtree(&bytes[low..])]))
    }
}

enum Tree {
    Leaf(u8),
    Fork(Box<[Tree; 2]>),
}

struct Lane {
    number: usize,
    range: i64,
    code: i64,
    change: bool,
    recency: i64,
    s: [i64; 3],
    rate: i64,
    w: [i64; 5],
}

struct Lanes<'a> {
    lanes: Vec<Lane>,
    digits: std::slice::Iter<'a, [u8; 2]>,
    factors: Vec<Vec<i64>>,
}

fn clamp(number: i64) -> i64 {
    number.clamp(-32_768, 32_767)
}

impl Lanes<'_> {
    fn level(&mut self, positions: &[usize]) -> Vec<bool> {
        let m = positions.len().div_ceil(256) * 16;
        let position = |i: usize| positions.get(i).copied().unwrap_or(i);
        let gap =
            |i: usize| position(i).wrapping_sub(position(i.wrapping_sub(1))).wrapping_sub(1) % 256;
        let mut bits = vec![false; 16 * m];
        for t in 0..m {
            for index in 0..16 {
                let i = self.lanes[index].number * m + t;
                bits[i] = self.change(index, gap(i), gap(i + 1));
            }
        }
        (1..bits.len()).for_each(|i| bits[i] ^= bits[i - 1]);
        bits.truncate(positions.len());
        bits
    }

    fn change(&mut self, index: usize, gap: usize, next_gap: usize) -> bool {
        let lane = &mut self.lanes[index];
        let class = [0, 2, 11].iter().filter(|&&most| gap > most).count();
        let c = class + 4 * usize::from(next_gap == 0) + 8 * usize::from(lane.change);
        let factor = |row: usize| self.factors[row][c];
        let x: [i64; 5] = std::array::from_fn(|j| match j {
            0 => factor(B) - ((lane.recency * factor(Y)) >> 16),
            4 => (lane.rate * factor(F1 + 3)) >> 16,
            _ => ((32_767 - lane.s[j - 1]) * factor(F1 + j - 1)) >> 16,
        });
        let odds = clamp((0..5).map(|j| (lane.w[j] * x[j]) >> 16).sum());
        let mut p = 8 * (8191 - if odds < 0 { -odds - 1 } else { odds }).max(0);
        (0..2).for_each(|_| p = (p * p) >> 16);

        let split = (lane.range >> 12) * ((p >> 5) + 1);
        let is_wrong = lane.code < split;
        (lane.range, lane.code) =
            if is_wrong { (split, lane.code) } else { (lane.range - split, lane.code - split) };
        if lane.range < 1 << 15 {
            let digit = u16::from_le_bytes(*self.digits.next().unwrap());
            (lane.range, lane.code) = (lane.range << 16, (lane.code << 16) + i64::from(digit));
        }
        lane.change = (odds < 0) != is_wrong;

        let miss = if is_wrong { 65_535 - (p >> 1) } else { p >> 1 };
        let error = if lane.change { -(miss >> 4) - 1 } else { miss >> 4 };
        (0..5).for_each(|j| lane.w[j] = clamp(lane.w[j] + ((error * x[j] + 16_384) >> 15)));
        if lane.change {
            lane.s = lane.s.map(|s| 65_535 - s);
        }
        lane.s[0] -= lane.s[0] >> 2;
        lane.s[1] -= if lane.change || gap > 0 { lane.s[1] >> 3 } else { 0 };
        lane.s[2] -= lane.s[2] >> 6;
        lane.rate += 2047 * i64::from(lane.change) - (lane.rate >> 4);
        lane.recency =
            if lane.change { 32_767 } else { lane.recency - (lane.recency.pow(2) >> 19) };
        lane.change
    }
}

pub fn decode(coded: &[u8], len: usize) -> Vec<u8> {
    assert_eq!(coded[0], 1, "not one wavelet segment");
    let (tree, rest) = coded[3..].split_at(u16::from_le_bytes([coded[1], coded[2]]).into());
    let mut decoder = RangeDecoder { range: (1 << 56) - 1, code: 0, bytes: tree.iter().copied() };
    decoder.shift(7);
    let tree = decoder.tree();
    let order = (0..16).step_by(2).chain((1..16).step_by(2));
    let lanes = order.zip(rest.as_chunks().0).map(|(number, &code)| Lane {
        number,
        range: (1 << 31) - 1,
        code: u32::from_le_bytes(code).into(),
        change: false,
        recency: 32_767,
        s: [32_767; 3],
        rate: 8191,
        w: [16_384, 16_384, 16_384, 16_384, -16_384],
    });
    let digits = rest[64..].as_chunks().0.iter();
    let mut lanes = Lanes { lanes: lanes.collect(), digits, factors: factors() };

    let repeats = lanes.level(&Vec::from_iter(0..len / 16));
    let mut kept = vec![0; len - 16 * repeats.iter().filter(|&&bit| bit).count()];
    let mut nodes = vec![(&tree, Vec::from_iter(0..kept.len()))];
    while !nodes.is_empty() {
        let mut forks = Vec::new();
        for (node, positions) in nodes {
            match node {
                Tree::Leaf(byte) => positions.iter().for_each(|&at| kept[at] = *byte),
                Tree::Fork(children) => forks.push((children, positions)),
            }
        }
        let bits = lanes.level(&Vec::from_iter(forks.iter().flat_map(|fork| fork.1.clone())));
        nodes = Vec::new();
        for side in 0..2 {
            let mut bits = bits.iter();
            for (children, positions) in &forks {
                let mut reaching = positions.clone();
                reaching.retain(|_| usize::from(*bits.next().unwrap()) == side);
                nodes.push((&children[side], reaching));
            }
        }
    }
    assert!(lanes.digits.len() == 0 && lanes.lanes.iter().all(|lane| lane.code == 0));

    let (mut kept, mut column) = (kept.into_iter(), Vec::new());
    for at in 0..len {
        let is_repeat = repeats.get(at / 16) == Some(&true);
        column.push(if is_repeat { *column.last().unwrap_or(&0) } else { kept.next().unwrap() });
    }
    column
}
