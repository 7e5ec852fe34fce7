//! What holds for every filter in the table.

use blocks::{Pool, Threads};
use prefilter::{Aim, Applied, Filter, Kind};
use proptest::prelude::*;
use testkit::content;

use crate::{filtered, picture, proposal, record};

/// Each filter in each of its variants, with content on which it has an effect.
fn examples() -> Vec<(Filter, Vec<u8>)> {
    let offered = [
        (Kind::X86, content::x86_code(&[b"\xe8"])),
        (Kind::X86, content::x86_code(&[b"\xe8", b"\x48\x8d\x05"])),
        (Kind::Samples, picture(|level| [(level / 2 + 128) as u8])),
        (Kind::Samples, picture(|level| ((level * 37) as u16).to_le_bytes())),
        (Kind::Samples, picture(|level| ((level * 37) as u16).to_be_bytes())),
        (Kind::LongMatches, testkit::random(700, 11).repeat(3)),
        (Kind::Words, content::prose(40_000)),
        (Kind::WrappedLines, content::fasta()),
        (Kind::WrappedLines, content::wrapped_prose(6000, b"\r\n  ")),
        (Kind::Numbers, content::counter_csv(300)),
        (Kind::Numbers, content::counter_json()),
        (Kind::Fastq, content::fastq()),
        (Kind::BranchTargets, content::arm64_code()),
        (Kind::BranchTargets, content::risc_v_code()),
        (Kind::LinearPrediction, content::stereo_sound(1500)),
        (Kind::LinearPrediction, content::float_grid()),
        (
            Kind::LinearPrediction,
            picture(|level| [level, level + 9, 2 * level].map(|n| (n / 4 + 128) as u8)),
        ),
        (Kind::LzMixing, content::similar_functions(3000)),
    ];
    let mut examples = Vec::from(offered.map(|(kind, block)| (proposal(kind, &block), block)));
    examples.extend([3, 700].map(|width| (Filter::columns(width), testkit::text(2000, 1))));
    for kind in Kind::ALL {
        assert!(
            examples.iter().any(|(filter, _)| filter.kind() == *kind),
            "no example of {kind:?}"
        );
    }
    examples
}

/// Glibc 2.36 seldom reuses such blocks, so that a caller's memory would grow with each call.
#[test]
fn no_large_table_is_aligned_by_the_allocator() {
    for (filter, original) in examples() {
        let largest = crate::heap::largest_aligned_block(|| drop(filtered(filter, &original)));
        assert!(largest <= 4096, "{filter:?} asks for {largest} bytes");
    }
}

#[test]
fn every_path_writes_and_reads_the_same_bytes() {
    let has_kernels = |kind| matches!(kind, Kind::Words | Kind::LinearPrediction | Kind::LzMixing);
    for (filter, original) in examples().into_iter().filter(|example| has_kernels(example.0.kind()))
    {
        simd::compare_paths(|| {
            let mut block = original.clone();
            let applied = filter.apply(&mut block, &prefilter::Pool::serial()).unwrap();
            let written = (record(&applied), block.clone());
            applied.undo(&mut block, &prefilter::Pool::serial()).unwrap();
            assert!(block == original, "{applied}");
            written
        });
    }
}

#[test]
fn threads_change_nothing() {
    let pool = Pool::new(Threads::new(3));
    let long = [
        (Kind::Words, content::prose(400_000)),
        (Kind::WrappedLines, content::wrapped_prose(400_000, b"\n")),
        (Kind::Numbers, content::counter_csv(20_000)),
        (Kind::LongMatches, testkit::random(700_000, 2).repeat(2)),
        (Kind::LinearPrediction, content::stereo_sound(400_000)),
    ];
    for (kind, original) in long {
        let filter = proposal(kind, &original);
        let (mut alone, mut shared) = (original.clone(), original.clone());
        let applied = filter.apply(&mut shared, &pool).unwrap();
        assert!(
            filter.apply(&mut alone, &prefilter::Pool::serial()).as_ref() == Some(&applied)
                && alone == shared
        );
        applied.undo(&mut shared, &pool).unwrap();
        assert!(shared == original);
    }
}

#[test]
fn damage_gives_an_error_or_a_block_of_the_stated_length() {
    for (filter, original) in examples() {
        let original = &original[..original.len().min(20_000)];
        let mut block = original.to_vec();
        let record = record(&filter.apply(&mut block, &prefilter::Pool::serial()).unwrap());
        let flipped = (0..8 * record.len().min(16)).map(|bit| {
            let mut record = record.clone();
            record[bit / 8] ^= 1 << (bit % 8);
            record
        });
        let records =
            flipped.chain(testkit::damaged(&record).take(40)).map(|bad| (bad, block.clone()));
        let blocks = testkit::damaged(&block).take(40).map(|bad| (record.clone(), bad));
        for (record, mut block) in records.chain(blocks) {
            let undone = Applied::read(&mut &record[..], original.len()).and_then(|applied| {
                block.resize(applied.filtered_len(), 0);
                applied.undo(&mut block, &prefilter::Pool::serial())
            });
            assert!(undone.is_err() || block.len() == original.len());
        }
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

#[test]
fn filters_invert_on_any_bytes() {
    let examples = examples();
    proptest!(testkit::cases(300), |(block in prop_oneof![testkit::bytes(5000), fragments()])| {
        let offered = Filter::proposals(&block, Kind::ALL, Aim::Speed);
        for filter in examples.iter().map(|example| example.0).chain(offered) {
            prop_assert!(filtered(filter, &block).0.len() <= block.len());
        }
    });
}

#[test]
fn filters_invert_on_their_own_content_cut_and_spliced_anywhere() {
    let examples = examples();
    proptest!(testkit::cases(30), |(cuts in any::<[prop::sample::Index; 2]>(), foreign in fragments())| {
        for (filter, example) in &examples {
            let (before, after) = example[cuts[0].index(100)..].split_at(cuts[1].index(example.len() - 100));
            filtered(*filter, &[before, &foreign, &after[..after.len() / 2]].concat());
        }
    });
}
