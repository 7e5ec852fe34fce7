//! What holds for every filter.

use blocks::{Pool, Threads};
use prefilter::*;
use proptest::prelude::*;
use testkit::content;

use crate::{filtered, picture, proposal};

#[test]
fn machine_code() {
    check_proposal::<X86>(&content::x86_code(&[b"\xe8"]));
    check_proposal::<X86>(&content::x86_code(&[b"\xe8", b"\x48\x8d\x05"]));
    check_proposal::<BranchTargets>(&content::arm64_code());
    check_proposal::<BranchTargets>(&content::risc_v_code());
    check_proposal::<LzMixing>(&content::similar_functions(3000));
}

#[test]
fn samples() {
    check_proposal::<Samples>(&picture(|level| [(level / 2 + 128) as u8]));
    check_proposal::<Samples>(&picture(|level| ((level * 37) as u16).to_le_bytes()));
    check_proposal::<Samples>(&picture(|level| ((level * 37) as u16).to_be_bytes()));
    check_proposal::<LinearPrediction>(&content::stereo_sound(1500));
    check_proposal::<LinearPrediction>(&content::float_grid());
    let colours = |level| [level, level + 9, 2 * level].map(|n| (n / 4 + 128) as u8);
    check_proposal::<LinearPrediction>(&picture(colours));
    for width in [3, 700] {
        check(Columns { width }, &testkit::text(2000, 1));
    }
}

#[test]
fn text() {
    check_proposal::<LongMatches>(&testkit::random(700, 11).repeat(3));
    check_proposal::<Words>(&content::prose(40_000));
    check_proposal::<WrappedLines>(&content::fasta());
    check_proposal::<WrappedLines>(&content::wrapped_prose(6000, b"\r\n  "));
    check_proposal::<Numbers>(&content::counter_csv(300));
    check_proposal::<Numbers>(&content::counter_json());
    check_proposal::<Fastq>(&content::fastq());
}

#[test]
fn every_path_writes_and_reads_the_same_bytes() {
    fn check<F: Filter>(original: Vec<u8>) {
        simd::compare_paths(|| {
            let (filter, mut block) = (proposal::<F>(&original), original.clone());
            let written = (filter.encode(&mut block, &Pool::serial()).unwrap(), block.clone());
            F::decode(&written.0, &mut block, original.len(), &Pool::serial()).unwrap();
            assert!(block == original, "{filter:?}");
            written
        });
    }
    check::<Words>(content::prose(40_000));
    check::<LongMatches>(testkit::random(700, 11).repeat(3));
    check::<LinearPrediction>(content::stereo_sound(1500));
    check::<LinearPrediction>(content::float_grid());
    check::<LinearPrediction>(picture(|level| {
        [level, level + 9, 2 * level].map(|n| (n / 4 + 128) as u8)
    }));
    check::<LzMixing>(content::similar_functions(3000));
}

#[test]
fn threads_change_nothing() {
    fn check<F: Filter>(original: Vec<u8>) {
        let (filter, pool) = (proposal::<F>(&original), Pool::new(Threads::new(3)));
        let (mut alone, mut shared) = (original.clone(), original.clone());
        let record = filter.encode(&mut shared, &pool).unwrap();
        assert!(filter.encode(&mut alone, &Pool::serial()).unwrap() == record && alone == shared);
        F::decode(&record, &mut shared, original.len(), &pool).unwrap();
        assert!(shared == original);
    }
    check::<Words>(content::prose(400_000));
    check::<WrappedLines>(content::wrapped_prose(400_000, b"\n"));
    check::<Numbers>(content::counter_csv(20_000));
    check::<LongMatches>(testkit::random(700_000, 2).repeat(2));
    check::<LinearPrediction>(content::stereo_sound(400_000));
}

fn check_proposal<F: Filter>(example: &[u8]) {
    check(proposal::<F>(example), example);
}

/// `example` is content on which `filter` has an effect.
fn check(filter: impl Filter, example: &[u8]) {
    // Glibc 2.36 seldom reuses large blocks that it has aligned, so a caller's memory would grow.
    let largest = crate::heap::largest_aligned_block(|| drop(filtered(filter, example)));
    assert!(largest <= 4096, "{filter:?} asks for {largest} bytes");

    damage_gives_an_error_or_the_stated_length(filter, &example[..example.len().min(20_000)]);
    inverts_on_any_bytes(filter);
    inverts_on_its_own_content_cut_and_spliced_anywhere(filter, example);
}

fn damage_gives_an_error_or_the_stated_length<F: Filter>(filter: F, original: &[u8]) {
    let mut block = original.to_vec();
    let record = filter.encode(&mut block, &Pool::serial()).unwrap();
    let flipped = (0..8 * record.len().min(16)).map(|bit| {
        let mut record = record.clone();
        record[bit / 8] ^= 1 << (bit % 8);
        record
    });
    let records = flipped.chain(testkit::damaged(&record).take(40)).map(|bad| (bad, block.clone()));
    let blocks = testkit::damaged(&block).take(40).map(|bad| (record.clone(), bad));
    for (record, mut block) in records.chain(blocks) {
        let undone = F::read(&mut &record[..], original.len()).and_then(|(_, filtered_len)| {
            block.resize(filtered_len, 0);
            F::decode(&record, &mut block, original.len(), &Pool::serial())
        });
        assert!(undone.is_err() || block.len() == original.len());
    }
}

/// Bytes that mean something to one filter or another.
fn fragments() -> impl Strategy<Value = Vec<u8>> {
    let fragments: Vec<&[u8]> = vec![
        b"\xe8",
        b"\x8d\x05",
        b"\0",
        b"\xff",
        b"\xef\0",
        b"\x97\0",
        b"\xe7\x80",
        b"\x94",
        b"\x90",
        b"\n",
        b"\r\n  ",
        b" ",
        b"0",
        b"99999999999999999",
        b"1",
        b",",
        b"@",
        b"\n+\n",
        b">",
        b"The",
        b"the ",
        b"THE",
        b"\xc3\xa9",
        b"\x7f\x80\0\0",
        b"\x7f\x7f\xff\xff",
    ];
    prop::collection::vec(prop::sample::select(fragments), 0..200).prop_map(|parts| parts.concat())
}

fn inverts_on_any_bytes<F: Filter>(filter: F) {
    proptest!(testkit::cases(300), |(block in prop_oneof![testkit::bytes(5000), fragments()])| {
        for filter in [filter].into_iter().chain(F::propose(&Survey::new(&block, Aim::Speed))) {
            prop_assert!(filtered(filter, &block).0.len() <= block.len());
        }
    });
}

fn inverts_on_its_own_content_cut_and_spliced_anywhere(filter: impl Filter, example: &[u8]) {
    proptest!(testkit::cases(30), |(cuts in any::<[prop::sample::Index; 2]>(), foreign in fragments())| {
        let (before, after) = example[cuts[0].index(100)..].split_at(cuts[1].index(example.len() - 100));
        filtered(filter, &[before, &foreign, &after[..after.len() / 2]].concat());
    });
}
