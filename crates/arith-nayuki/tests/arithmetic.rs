//! The coder and both stages, against goldens and the bit-at-a-time definition.

use arith_nayuki::{
    Arithmetic, Decoder, Encoder, Frequencies, Limit, MAX_TOTAL, Model, ModelKind, Stage, trace,
};
use codec::{BitWriter, Bound, ErrorKind};
use proptest::collection::vec;
use proptest::prelude::*;
use testkit::{assert_goldens, assert_round_trip, assert_survives_damage};

const ADAPTIVE: Arithmetic = Arithmetic::new(ModelKind::Adaptive);
const STATIC: Arithmetic = Arithmetic::new(ModelKind::Static);

/// The format's definition, one bit at a time.
struct NaiveEncoder {
    low: u64,
    high: u64,
    pending: u64,
    bits: BitWriter,
}

impl NaiveEncoder {
    const MASK: u64 = u32::MAX as u64;

    fn new() -> Self {
        Self { low: 0, high: Self::MASK, pending: 0, bits: BitWriter::new() }
    }

    fn encode(&mut self, counts: &[u32], symbol: usize) {
        let sum = |end: usize| counts[..end].iter().map(|&count| u64::from(count)).sum::<u64>();
        let (range, total) = (self.high - self.low + 1, sum(counts.len()));
        self.high = self.low + sum(symbol + 1) * range / total - 1;
        self.low += sum(symbol) * range / total;
        while self.low >> 31 == self.high >> 31 {
            self.bits.write(self.low >> 31, 1);
            (0..self.pending).for_each(|_| self.bits.write(self.low >> 31 ^ 1, 1));
            self.pending = 0;
            (self.low, self.high) = (self.low << 1 & Self::MASK, self.high << 1 & Self::MASK | 1);
        }
        while self.low >> 30 == 0b01 && self.high >> 30 == 0b10 {
            self.pending += 1;
            (self.low, self.high) = (2 * self.low - (1 << 31), 2 * self.high + 1 - (1 << 31));
        }
    }

    fn finish(mut self) -> Vec<u8> {
        self.bits.write(1, 1);
        self.bits.finish()
    }
}

fn naive_adaptive(input: &[u8]) -> Vec<u8> {
    let (mut encoder, mut counts) = (NaiveEncoder::new(), [1; 257]);
    for symbol in input.iter().map(|&byte| usize::from(byte)).chain([256]) {
        encoder.encode(&counts, symbol);
        counts[symbol] += 1;
    }
    encoder.finish()
}

fn rejection(stage: Arithmetic, input: &[u8]) -> arith_nayuki::Error {
    stage.decode(input, Limit::bytes(1 << 20)).unwrap_err()
}

#[test]
fn worked_examples() {
    let abra = assert_round_trip(&ADAPTIVE, b"ABRACADABRA!");
    assert_eq!(hex::encode(abra), "4101cbdf3b3541d5aff536ea");
    assert_eq!(assert_round_trip(&ADAPTIVE, b""), [0xff, 0x80]);
    assert_eq!(assert_round_trip(&STATIC, b""), [&[0; 1024][..], &[0x80]].concat());
}

#[test]
fn goldens() {
    assert_goldens(&ADAPTIVE, "arith");
    assert_goldens(&STATIC, "arith-static");
}

#[test]
fn the_middle_byte_piles_up_pending_bits() {
    let input = [0x80; 3000];
    let mut most = 0;
    let encoded = assert_round_trip(&ADAPTIVE, &input);
    trace::decode(&ADAPTIVE, &encoded, Limit::NONE, |step| most = most.max(step.pending)).unwrap();
    assert!(most > 24, "{most}");
    assert_eq!(encoded, naive_adaptive(&input));
}

#[test]
fn a_stream_that_ends_on_many_pending_bits_comes_back() {
    let table = Frequencies::new(&[1, 2, 1]).unwrap();
    for length in 0..200 {
        let mut encoder = Encoder::new();
        (0..length).for_each(|_| encoder.encode(&table, 1).unwrap());
        let bytes = encoder.finish();
        assert_eq!(bytes.len(), if length <= 64 { 1 } else { length / 8 + 1 });
        let mut decoder = Decoder::new(&bytes[..]).unwrap();
        (0..length).for_each(|_| assert_eq!(decoder.decode(&table).unwrap(), 1));
        decoder.finish().unwrap();
    }
}

#[test]
fn a_cut_is_an_error_unless_it_encodes_something_else() {
    let input = testkit::text(3000, 1);
    let encoded = STATIC.encode(&input).unwrap();
    for length in 0..encoded.len() {
        assert_eq!(rejection(STATIC, &encoded[..length]).kind(), ErrorKind::Truncated);
    }
    let encoded = ADAPTIVE.encode(&input).unwrap();
    let mut sound = 0;
    for cut in (0..encoded.len()).map(|length| &encoded[..length]) {
        match ADAPTIVE.decode(cut, Limit::bytes(4000)) {
            Ok(other) => (sound += 1, assert_eq!(naive_adaptive(&other), cut)).1,
            Err(error) => assert_ne!(error.kind(), ErrorKind::LimitExceeded(Bound::Output)),
        }
    }
    assert!(sound * 50 < encoded.len(), "{sound} cuts passed");
}

#[test]
fn faults_are_named() {
    let message = |stage, input: &[u8]| rejection(stage, input).to_string();
    assert_eq!(
        message(ADAPTIVE, b""),
        "truncated input: the arithmetic code is cut short (arith, byte 0)"
    );
    for extra in [&[0][..], &[0; 9], b"x"] {
        let input = [&[0xff, 0x80], extra].concat();
        assert!(message(ADAPTIVE, &input).starts_with("trailing bytes"));
    }
    assert!(message(ADAPTIVE, &[0xff, 0x81]).contains("closing bits"));
    assert!(message(STATIC, &[0; 1000]).contains("256 counts is cut short"));
    assert_eq!(rejection(STATIC, &[0xff; 1030]).value(), Some(256 * u64::from(u32::MAX)));

    let mut miscounted = STATIC.encode(&testkit::text(2000, 2)).unwrap();
    miscounted[1030] ^= 1;
    assert!(message(STATIC, &miscounted).contains("do not match the table"));
}

#[test]
fn tables_refuse_what_cannot_be_coded() {
    assert!(Frequencies::new(&[]).is_err() && Frequencies::new(&[0, 0]).is_err());
    let mut full = Frequencies::new(&[MAX_TOTAL - 1, 0, 1]).unwrap();
    assert_eq!(full.add(0, 1).unwrap_err().kind(), ErrorKind::LimitExceeded(Bound::Format));
    assert_eq!(full.add(3, 0).unwrap_err().kind(), ErrorKind::InvalidOption);
    assert_eq!(full, Frequencies::new(&[MAX_TOTAL - 1, 0, 1]).unwrap());
    assert_eq!(full.total(), MAX_TOTAL);
    for symbol in [1, 3] {
        assert_eq!(Encoder::new().encode(&full, symbol).unwrap_err().value(), Some(symbol as u64));
    }
}

#[test]
fn damage_is_survived() {
    for stage in [ADAPTIVE, STATIC] {
        assert_survives_damage(&stage, &stage.encode(&testkit::text(2000, 3)).unwrap());
    }
}

#[test]
fn the_trace_accounts_for_every_bit() {
    let (encoded, mut steps) = (ADAPTIVE.encode(b"ABRACADABRA!").unwrap(), Vec::new());
    trace::decode(&ADAPTIVE, &encoded, Limit::NONE, |step| steps.push(step)).unwrap();
    assert_eq!((steps[0].byte, steps[0].counts.clone(), steps[0].total), (Some(b'A'), 65..66, 257));
    let mut bits = BitWriter::new();
    steps
        .iter()
        .flat_map(|step| &step.bits)
        .chain(&[true])
        .for_each(|&bit| bits.write(bit.into(), 1));
    assert_eq!(bits.finish(), encoded);
}

#[cfg(feature = "bin")]
#[test]
fn the_command_takes_a_model() {
    let run = |arguments: &[&str], input: Vec<u8>| {
        assert_cmd::cargo::cargo_bin_cmd!("Arithmetic").args(arguments).write_stdin(input).assert()
    };
    let encoded = STATIC.encode(b"abc").unwrap();
    run(&["-", "--model", "static"], b"abc".into()).success().stdout(encoded.clone());
    run(&["+", "--model", "static"], encoded).success().stdout("abc");
    run(&["+"], vec![0x41]).code(2).stderr(predicates::str::contains("cut short"));
}

proptest! {
    #![proptest_config(testkit::cases(96))]

    #[test]
    fn stages_match_the_definition(input in testkit::bytes(1500)) {
        prop_assert_eq!(assert_round_trip(&ADAPTIVE, &input), naive_adaptive(&input));
        assert_round_trip(&STATIC, &input);
    }

    #[test]
    fn interleaved_tables_match_the_definition(
        mut counts in vec(vec(prop_oneof![0..3u32, 1..1000u32], 1..600), 1..4),
        heavy in any::<bool>(),
        picks in vec(any::<(usize, usize)>(), 0..200),
    ) {
        for table in &mut counts {
            // A total near the limit makes intervals as narrow as they get.
            table[0] += if heavy { MAX_TOTAL - 200 - table.iter().sum::<u32>() } else { 1 };
        }
        let mut tables: Vec<_> = counts.iter().map(|table| Frequencies::new(table).unwrap()).collect();
        let mut decoder_tables = tables.clone();
        let (mut encoder, mut naive, mut coded) = (Encoder::new(), NaiveEncoder::new(), Vec::new());
        for (table, symbol) in picks {
            let table = table % counts.len();
            let symbol = symbol % counts[table].len();
            if counts[table][symbol] > 0 {
                encoder.encode(&tables[table], symbol).unwrap();
                naive.encode(&counts[table], symbol);
                tables[table].add(symbol, 1).unwrap();
                counts[table][symbol] += 1;
                coded.push((table, symbol));
            }
        }
        let bytes = encoder.finish();
        prop_assert_eq!(&bytes, &naive.finish());

        let mut decoder = Decoder::new(&bytes[..]).unwrap();
        for (table, symbol) in coded {
            prop_assert_eq!(decoder.decode(&decoder_tables[table]).unwrap(), symbol);
            decoder_tables[table].add(symbol, 1).unwrap();
        }
        decoder.finish().unwrap();
    }
}
