//! The oracle: the method as the manual states it, with no regard for speed.

use acb::{Acb, Coder, Form};
use arith_nayuki::{Encoder, Frequencies};

/// Distance, written length, implied length and symbol.
pub type Triplet = (i32, usize, usize, Option<u8>);

fn common(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).take_while(|(a, b)| a == b).count()
}

/// The triplets of one block.
pub fn triplets(options: &Acb, block: &[u8]) -> Vec<Triplet> {
    let context = |at: usize| (block[..at].iter().rev().take(options.depth as usize), at);
    let mut sorted: Vec<_> = (0..block.len()).collect();
    sorted.sort_by_cached_key(|&at| (Vec::from_iter(context(at).0), context(at).1));

    let (mut triplets, mut now) = (Vec::new(), 0);
    while now < block.len() {
        let mut dictionary: Vec<_> = sorted.iter().copied().filter(|&at| at <= now).collect();
        let place = dictionary.iter().position(|&at| at == now).unwrap();
        dictionary.remove(place);
        let triplet = best(options, block, &dictionary, place.min(now.saturating_sub(1)));
        now += triplet.1 + triplet.2 + usize::from(triplet.3.is_some());
        triplets.push(triplet);
    }
    triplets
}

fn best(options: &Acb, block: &[u8], dictionary: &[usize], rank: usize) -> Triplet {
    let (now, form) = (dictionary.len(), options.form);
    let (reach, max_length) = (1 << (options.distance_bits - 1), (1 << options.length_bits) - 1);
    let horizon = if form == Form::Lcp { 8 * max_length } else { max_length };
    let end = if form == Form::Salomon { block.len() } else { block.len() - 1 };

    let mut neighbours: Vec<_> = (-(rank as i32)..)
        .zip(dictionary.iter().copied())
        .filter(|(distance, _)| (-reach..reach).contains(distance))
        .map(|(distance, at)| (distance, at, common(&block[at..], &block[now..end]).min(horizon)))
        .collect();
    neighbours.sort_by_key(|&(distance, ..)| ((2 * distance + 1).abs(), distance));
    let longest = neighbours.iter().map(|neighbour| neighbour.2).max().unwrap_or(0);
    if longest == 0 {
        return (0, 0, 0, Some(block[now]));
    }
    let first = neighbours.iter().position(|neighbour| neighbour.2 == longest).unwrap();
    let (distance, content, _) = neighbours[first];
    let shared =
        neighbours[..first].iter().map(|&(_, at, _)| common(&block[at..now], &block[content..now]));
    let implied = if form == Form::Lcp { shared.max().unwrap_or(0) } else { 0 };
    let length = (longest - implied).min(max_length);
    (distance, length, implied, (form != Form::Salomon).then(|| block[now + implied + length]))
}

/// The payload of the `bits` or `arith` coder.
pub fn payload(options: &Acb, triplets: &[Triplet]) -> Vec<u8> {
    let widths = [1, options.length_bits, options.distance_bits, 8];
    let fields = triplets.iter().flat_map(|&(distance, length, _, symbol)| {
        let (flag, l) = ((0, usize::from(length > 0)), (1, length));
        let d = (2, distance.rem_euclid(1 << options.distance_bits) as usize);
        let c = (3, symbol.unwrap_or(0).into());
        match (options.form, length) {
            (Form::Salomon | Form::Salomon2, 0) => vec![flag, c],
            (Form::Salomon, _) => vec![flag, l, d],
            (Form::Salomon2, _) => vec![flag, l, d, c],
            (Form::Valach | Form::Lcp, 0) => vec![l, c],
            _ => vec![l, d, c],
        }
    });
    if options.coder == Coder::Bits {
        let spell =
            |(field, value): (usize, usize)| format!("{value:0w$b}", w = widths[field] as usize);
        let bits = fields.map(spell).collect::<String>() + "0000000";
        let byte = |at| u8::from_str_radix(&bits[8 * at..][..8], 2).unwrap();
        return (0..bits.len() / 8).map(byte).collect();
    }
    let mut tables = widths.map(|width| Frequencies::new(&vec![1; 1 << width]).unwrap());
    for (length, &count) in (0..1 << options.length_bits).zip(&options.length_counts) {
        tables[1].add(length, u32::from(count) - 1).unwrap();
    }
    let mut encoder = Encoder::new();
    for (field, value) in fields {
        encoder.encode(&tables[field], value).unwrap();
        tables[field].add(value, 1).unwrap();
    }
    encoder.finish()
}
