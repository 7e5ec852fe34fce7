//! Every operation, on every path, against its definition in scalar arithmetic.

use std::array::from_fn;

use simd::{F32x8, Simd, U16x16, U64x4, Vector, compare_paths, dispatch};

/// Checks an expression of `simd` on every path.
macro_rules! check {
    (|$simd:ident| $found:expr, $expected:expr) => {
        let found = compare_paths(|| dispatch!(|$simd| $found));
        assert_eq!(found, $expected, "{}", stringify!($found));
    };
}

/// Seeded numbers, among which extremes and repeats are common.
fn cases() -> impl Iterator<Item = [[u64; 64]; 2]> {
    let mut state = 1_u64;
    let mut next = move |_| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let extremes = [0, u64::MAX, 0x8080_8080_8080_8080, 0x7f7f_7f7f_7f7f_7f7f];
        extremes.get((state >> 61) as usize).copied().unwrap_or(state ^ state >> 29)
    };
    (0..100).map(move |_| [from_fn(&mut next), from_fn(&mut next)])
}

fn bits_of<const N: usize>(is_set: impl Fn(usize) -> bool) -> u32 {
    (0..N).map(|at| u32::from(is_set(at)) << at).sum()
}

macro_rules! lane_wise {
    ($($test:ident: [$lane:ty; $count:literal], $($group:ident)*;)*) => {$(
        #[test]
        fn $test() {
            for case in cases() {
                let [a, b]: [[$lane; $count]; 2] = case.map(|numbers| from_fn(|at| numbers[at] as _));
                let mask = |is_set| if is_set { <$lane>::MAX } else { 0 };
                lane_wise!(@each a b: |x, y| x.wrapping_add(y), x.wrapping_add(y));
                lane_wise!(@each a b: |x, y| x.wrapping_sub(y), x.wrapping_sub(y));
                lane_wise!(@each a b: |x, y| x & y, x & y);
                lane_wise!(@each a b: |x, y| x | y, x | y);
                lane_wise!(@each a b: |x, y| x ^ y, x ^ y);
                lane_wise!(@each a b: |x, y| x.and_not(y), x & !y);
                lane_wise!(@each a b: |x, y| x.equal(y), mask(x == y));
                lane_wise!(@each a b: |x, y| x.equal(y).select(x, x ^ y), if x == y { x } else { x ^ y });
                check!(|simd| simd.splat(a[3]).to_array(), [a[3]; $count]);
                check!(|simd| simd.load(a).splat_first().to_array(), [a[0]; $count]);
                $(lane_wise!(@$group a b mask $lane, $count);)*
            }
        }
    )*};
    (@each $a:ident $b:ident: |$x:ident, $y:ident| $vector:expr, $scalar:expr) => {
        check!(
            |simd| { let ($x, $y) = (simd.load($a), simd.load($b)); $vector.to_array() },
            from_fn(|at| { let ($x, $y) = ($a[at], $b[at]); $scalar })
        );
    };
    (@saturate $a:ident $b:ident $mask:ident $lane:ty, $count:literal) => {
        lane_wise!(@each $a $b: |x, y| x.saturating_add(y), x.saturating_add(y));
        lane_wise!(@each $a $b: |x, y| x.saturating_sub(y), x.saturating_sub(y));
    };
    (@order $a:ident $b:ident $mask:ident $lane:ty, $count:literal) => {
        lane_wise!(@each $a $b: |x, y| x.min(y), x.min(y));
        lane_wise!(@each $a $b: |x, y| x.max(y), x.max(y));
        lane_wise!(@each $a $b: |x, y| x.greater_signed(y), $mask(x.cast_signed() > y.cast_signed()));
    };
    (@multiply $a:ident $b:ident $mask:ident $lane:ty, $count:literal) => {
        lane_wise!(@each $a $b: |x, y| x.wrapping_mul(y), x.wrapping_mul(y));
    };
    (@shift $a:ident $b:ident $mask:ident $lane:ty, $count:literal) => {
        let bits = u32::from($b[0] as u8);
        check!(|simd| (simd.load($a) << bits).to_array(), $a.map(|x| x.wrapping_shl(bits)));
        check!(|simd| (simd.load($a) >> bits).to_array(), $a.map(|x| x.wrapping_shr(bits)));
    };
    (@bitmask $a:ident $b:ident $mask:ident $lane:ty, $count:literal) => {
        let expected = bits_of::<$count>(|at| $a[at] == $b[at]);
        check!(|simd| simd.load($a).equal(simd.load($b)).bitmask(), expected);
    };
}

lane_wise! {
    lanes_of_u8x16: [u8; 16], saturate order bitmask;
    lanes_of_u8x32: [u8; 32], saturate order bitmask;
    lanes_of_u16x8: [u16; 8], saturate order multiply shift;
    lanes_of_u16x16: [u16; 16], saturate order multiply shift;
    lanes_of_u32x4: [u32; 4], order multiply shift bitmask;
    lanes_of_u32x8: [u32; 8], order multiply shift bitmask;
    lanes_of_u64x4: [u64; 4], shift bitmask;
    lanes_of_u8x64: [u8; 64], saturate order;
    lanes_of_u16x32: [u16; 32], saturate order multiply shift;
    lanes_of_u32x16: [u32; 16], order multiply shift bitmask;
    lanes_of_u64x8: [u64; 8], shift bitmask;
}

#[test]
fn bytes_move_between_lanes() {
    for case in cases() {
        let [a, b]: [[u8; 16]; 2] = case.map(|numbers| from_fn(|at| numbers[at] as u8));
        let (both, places) = ([a, b].concat(), b.map(|place| place % 16));
        let shuffled = places.map(|place| a[usize::from(place)]);
        check!(|simd| simd.load(a).shuffle(simd.load(places)).to_array(), shuffled);
        check!(|simd| simd.load(b).shift_in(simd.load(a)).to_array(), both[15..31]);
        check!(|simd| simd.load(a).shift_out(simd.load(b)).to_array(), both[1..17]);
        check!(|simd| simd.load(a).widen_low().to_array(), from_fn(|at| u16::from(a[at])));
        let by_turns = [0, 8].map(|from| from_fn(|at| both[from + at / 2 + at % 2 * 16]));
        check!(|simd| simd.load(a).interleave(simd.load(b)).map(Vector::to_array), by_turns);
        let doubled = shuffled.map(|byte| u16::from(byte) * 257);
        check!(|simd| simd.double(simd.load(places)).look_up(simd, a).to_array(), doubled);
        let mut words = a.as_chunks().0.iter().map(|&word| u32::from(u16::from_le_bytes(word)));
        let expanded = from_fn(|at| if b[0] >> at & 1 == 1 { words.next().unwrap() } else { 0 });
        check!(|simd| simd.expand(b[0], a).to_array(), expanded);
        let first_equal = (0..16).find(|&at| a[at] == b[at]);
        check!(|simd| simd.load(a).equal(simd.load(b)).first_set(), first_equal);

        let [c, d] = case.map(|numbers| from_fn::<u8, 32, _>(|at| (numbers[at] >> 8) as u8));
        let bytes = [&c[..], &d, &a].concat();
        check!(|simd| simd.load(d).shift_in(simd.load(c)).to_array(), bytes[31..63]);
        let joined = [&c[..16], &a].concat();
        check!(|simd| simd.load(c).with_last_half(simd.load(a)).to_array(), joined[..]);
        let changes: u64 = (0..64).map(|at| u64::from(bytes[at] != bytes[at + 1]) << at).sum();
        check!(|simd| simd.changes(bytes.first_chunk().unwrap()), changes);
    }
}

#[test]
fn words_multiply_and_are_searched() {
    for case in cases() {
        let [a, b]: [[u16; 16]; 2] = case.map(|numbers| from_fn(|at| numbers[at] as u16));
        let products = from_fn(|at| ((u32::from(a[at]) * u32::from(b[at])) >> 16) as u16);
        check!(|simd| simd.load(a).mul_high(simd.load(b)).to_array(), products);
        let signed =
            from_fn(|at| ((i32::from(a[at] as i16) * i32::from(b[at] as i16)) >> 16) as u16);
        check!(|simd| simd.load(a).mul_high_signed(simd.load(b)).to_array(), signed);
        let signed = |word: u16| i32::from(word.cast_signed());
        let sums = from_fn(|at| (signed(a[at]) + signed(b[at])).clamp(-32_768, 32_767) as u16);
        check!(|simd| simd.load(a).saturating_add_signed(simd.load(b)).to_array(), sums);
        let fractions = from_fn(|at| ((signed(a[at]) * signed(b[at]) + 16_384) >> 15) as u16);
        check!(|simd| simd.load(a).mul_fraction(simd.load(b)).to_array(), fractions);
        let wide = [0, 1].map(|odd| from_fn(|at| u32::from(a[2 * at + odd])));
        check!(|simd| simd.load(a).widen::<8>(simd).map(Vector::to_array), wide);
        let masks = wide.map(|lanes| lanes.map(|lane| lane % 2 * u32::MAX));
        let narrow = a.map(|lane| lane % 2 * u16::MAX);
        check!(
            |simd| U16x16::narrow_masks::<8>(simd, masks.map(|mask| simd.load(mask))).to_array(),
            narrow
        );
        let eight: [u16; 8] = from_fn(|at| a[at] ^ b[at]);
        check!(|simd| simd.load(eight).least(), eight.into_iter().min().unwrap());
        let (mut ascending, value) = (a.map(|word| word >> 1), b[0] >> 1);
        ascending.sort_unstable();
        let count = ascending.partition_point(|&word| word <= value);
        check!(|simd| simd.load(ascending).count_at_most(value), count);
    }
}

#[test]
fn every_set_of_lanes_is_compressed_and_partitioned() {
    let kept = |chosen: u8, lanes| (0..lanes).filter(move |lane| chosen >> lane & 1 == 1);
    for chosen in 0..=u8::MAX {
        let expected: Vec<u32> = kept(chosen, 8).map(|lane| 0x0102_0304 << lane).collect();
        check!(
            |simd| {
                let mut output = [0; 8];
                simd.load(from_fn::<u32, 8, _>(|at| 0x0102_0304 << at))
                    .compress(chosen, &mut output);
                output[..expected.len()].to_vec()
            },
            expected
        );
        let item = |lane: usize| 0x0102_0304_0506_0708_u64 << lane;
        let expected = [!chosen, chosen].map(|set| kept(set, 4).map(item).collect::<Vec<_>>());
        let split = expected[0].len();
        check!(
            |simd| {
                let (mut others, mut picked) = ([0; 4], [0; 4]);
                simd.load::<u64, 4>(from_fn(item)).partition(
                    chosen.into(),
                    &mut others,
                    &mut picked,
                );
                [others[..split].to_vec(), picked[split..].to_vec()]
            },
            expected
        );
    }
}

#[test]
fn long_lanes_are_ordered_and_moved() {
    for [numbers, _] in cases() {
        let infinity = f64::INFINITY.to_bits();
        let rows: [[u64; 4]; 4] =
            from_fn(|row| from_fn(|at| infinity.min(numbers[4 * row + at] / 2)));
        let [a, b, ..] = rows;
        check!(
            |simd| {
                let (low, high) = simd.load(a).order_as_float(simd.load(b));
                (low.to_array(), high.to_array())
            },
            (from_fn(|at| a[at].min(b[at])), from_fn(|at| a[at].max(b[at])))
        );
        let greater = bits_of::<4>(|at| a[at] > b[at]);
        check!(|simd| simd.load::<u64, 4>(a).greater_as_float(simd.load(b)).bitmask(), greater);
        check!(|simd| simd.load(a).swap_neighbours().to_array(), [a[1], a[0], a[3], a[2]]);
        check!(|simd| simd.load(a).reverse().to_array(), [a[3], a[2], a[1], a[0]]);
        check!(
            |simd| simd.load(a).with_odd_lanes(simd.load(b)).to_array(),
            [a[0], b[1], a[2], b[3]]
        );
        check!(
            |simd| simd.load(a).with_upper_lanes(simd.load(b)).to_array(),
            [a[0], a[1], b[2], b[3]]
        );
        check!(
            |simd| U64x4::transpose(rows.map(|row| simd.load(row))).map(U64x4::to_array),
            from_fn(|column| rows.map(|row| row[column]))
        );
    }
}

#[test]
fn floats_have_the_same_bits() {
    for case in cases() {
        let integers: [u32; 8] = from_fn(|at| case[0][at] as u32);
        let number = |bits: u64| bits as i32 as f32 / 7e3 + 0.1;
        let [a, b]: [[f32; 8]; 2] = case.map(|numbers| from_fn(|at| number(numbers[at])));
        macro_rules! same {
            ($(|$x:ident, $y:ident| $both:expr),*) => {$(
                check!(
                    |simd| { let ($x, $y) = (simd.floats(a), simd.floats(b)); $both.to_bits().to_array() },
                    from_fn(|at| { let ($x, $y) = (a[at], b[at]); $both.to_bits() })
                );
            )*};
        }
        same!(|x, y| x * y + x, |x, y| (x - y).abs(), |x, y| x / y, |x, y| x.max(y));
        let converted = integers.map(|bits| bits as i32 as f32);
        check!(|simd| F32x8::from_signed(simd.load(integers)).to_array(), converted);
        check!(|simd| F32x8::from_bits(simd.load(a.map(f32::to_bits))).to_array(), a);
        check!(|simd| simd.splat_float(a[1]).to_array(), [a[1]; 8]);
        let total = ((a[0] + a[4]) + (a[2] + a[6])) + ((a[1] + a[5]) + (a[3] + a[7]));
        check!(|simd| simd.floats(a).total(), total);
        let rows = [0, 2, 4, 6].map(|at| [a[at], a[at + 1], b[at], b[at + 1]]);
        check!(|simd| simd.floats(a).zip(simd.floats(b)), rows);
        check!(|simd| simd.unzip(rows).map(F32x8::to_array), [a, b]);
    }
}

#[test]
fn an_unordered_pair_of_floats_gives_the_second() {
    let a = [0.0, -0.0, f32::NAN, 1.0, 0.0, -0.0, f32::NAN, 1.0];
    let b = [-0.0, 0.0, 1.0, f32::NAN, 0.0, -0.0, -1.0, 1.0];
    check!(|simd| simd.floats(a).max(simd.floats(b)).to_bits().to_array(), b.map(f32::to_bits));
}
