//! The bytes of a tree, its bounds, and what the chooser promises for any input.

use blocks::{Pool, Threads};
use codec::ErrorKind;
use proptest::prelude::*;
use testkit::content;
use tree::{Plan, Price, Tree, Workspace};

const PRICES: [Price; 4] = [Price::percent(4.0), Price::USUAL, Price::LOW, Price::percent(0.001)];

fn decode(payload: &[u8], length: usize) -> codec::Result<Vec<u8>> {
    let mut block = Vec::new();
    Tree::read(payload, length)?.decode(&mut block, &Workspace::default()).map(|()| block)
}

/// The payload, which is checked. It is the block itself if that is to be stored.
#[track_caller]
fn pack_on(original: &[u8], plan: Plan, pool: &Pool) -> Vec<u8> {
    let mut block = original.to_vec();
    let Some(payload) = tree::pack(&mut block, plan, &Workspace::new(pool)).unwrap() else {
        assert!(block == original, "a block that was declined has changed");
        return block;
    };
    assert!(
        payload.len() < original.len() && decode(&payload, original.len()).unwrap() == original
    );
    payload
}

#[track_caller]
fn pack(original: &[u8], price: Price) -> Vec<u8> {
    pack_on(original, Plan::new(price).for_whole_input(original.len()), &Pool::serial())
}

fn utf16(text: &[u8], to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    String::from_utf8_lossy(text).encode_utf16().flat_map(to_bytes).collect()
}

fn crlf(text: &[u8]) -> Vec<u8> {
    String::from_utf8_lossy(text).replace('\n', "\r\n").into_bytes()
}

#[test]
fn trees_written_out_from_the_specification_decode() {
    let cases: [(&[u8], &[u8]); 5] = [
        (b"\0abc", b"abc"),
        // The least rotation of "banana" starts at 5, which takes three bits.
        (b"\x10\xa0\0nnbaaa", b"banana"),
        (b"\x0d\x02\0a\nb\n", b"a\r\nb\r\n"),
        // A final deflate block with the fixed codes.
        (b"\x15\x4b\x4c\x4a\x06\0", b"abc"),
        // Big-endian with an odd last byte, and one stream of three bytes.
        (b"\x0c\x02\x01!\x01\x03\0a\xc3\xa9", b"\0a\0\xe9!"),
    ];
    for (payload, block) in cases {
        assert_eq!(decode(payload, block.len()).unwrap(), block);
        let lines = Tree::read(payload, block.len()).unwrap().describe().unwrap();
        let covered = lines.iter().flat_map(|line| line.range.clone());
        assert!(covered.eq(0..payload.len()), "{lines:?}");
    }
}

#[test]
fn a_tree_is_bounded_before_anything_is_allocated() {
    let refusal = |payload: &[u8]| Tree::read(payload, 1).err().expect("it is refused").to_string();
    let nested = |depth: usize| [&b"\x0d\0".repeat(depth - 1)[..], b"\0a"].concat();
    assert_eq!(decode(&nested(32), 1).unwrap(), b"a");
    assert!(refusal(&nested(33)).contains("too deep"));

    // One node with 4,096 empty children.
    let wide = [&b"\x0c\0\x80\x20"[..], &[0; 4096], &[1; 4095], &[0; 4096]].concat();
    assert!(refusal(&wide).contains("too many nodes"));
    // One byte that claims to come from a coded stream of 2^28.
    assert!(refusal(b"\x0c\x01\0\x01\x80\x80\x80\x80\x01\x22coded").contains("too long"));
    assert_eq!(Tree::read(b"\xff", 1).err().unwrap().kind(), ErrorKind::Unsupported);
}

#[test]
fn parts_are_joined_and_take_no_parameters() {
    assert_eq!(decode(b"\x13\0\x02\x01\x01\x02\0a\0b", 2).unwrap(), b"ab");
    let error = decode(b"\x13\x01?\x02\x01\x01\x02\0a\0b", 2).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Corrupt);
}

#[test]
fn the_spelling_of_a_text_costs_only_its_node() {
    for length in [2000, 40_000, 150_000] {
        let text = content::wrapped_prose(length, b"\n");
        let text = String::from_utf8_lossy(&text).into_owned().into_bytes();
        let spellings =
            [crlf(&text), utf16(&text, u16::to_be_bytes), utf16(&crlf(&text), u16::to_le_bytes)];
        let plain = pack(&text, Price::USUAL).len();
        for spelt in spellings {
            let size = pack(&spelt, Price::USUAL).len();
            assert!(size <= plain + 12, "{size} bytes against {plain}");
        }
    }
}

#[test]
fn a_short_input_gets_the_same_trials_at_the_two_lowest_prices() {
    for text in [content::prose(7000), content::counter_json(), testkit::text(50_000, 2)] {
        let [higher, lowest] = [Price::percent(0.004), Price::LOWEST].map(|it| pack(&text, it));
        assert!(higher == lowest, "{} bytes", text.len());
    }
}

#[test]
fn repeated_noise_is_stored_once_at_every_price() {
    let noise = testkit::random(300_000, 1);
    for price in PRICES {
        let payload = pack(&noise.repeat(2), price);
        let lines = Tree::read(&payload, 600_000).unwrap().describe().unwrap();
        assert_eq!(Vec::from_iter(lines.iter().map(|line| line.label)), ["filter", "stored"]);
        assert!(payload.len() < noise.len() + 30);
    }
}

#[test]
fn an_archive_of_compressed_files_is_no_larger_than_deflate_makes_it() {
    for (members, length) in [(30, 700), (300, 3000), (200, 6000)] {
        let member = |seed| [testkit::text(150, seed), vec![0; 40], testkit::random(length, seed)];
        let archive = Vec::from_iter((0..members).flat_map(member)).concat();
        let deflated = deflate::compress(&archive).len();
        for price in PRICES {
            assert!(pack(&archive, price).len() <= 1 + deflated, "{members} at {price:?}");
        }
    }
}

#[test]
fn threads_change_nothing() {
    let inputs = [crlf(&content::wrapped_prose(200_000, b"\n")), content::stereo_sound(50_000)];
    for input in inputs {
        let on =
            |threads| pack_on(&input, Plan::new(Price::USUAL), &Pool::new(Threads::new(threads)));
        assert!(on(1) == on(3));
    }
}

#[test]
fn any_bytes_come_back_however_they_are_spliced_into_text() {
    let text = content::wrapped_prose(3000, b"\n");
    let hosts =
        [Vec::new(), crlf(&text), utf16(&text, u16::to_le_bytes), content::counter_csv(300)];
    let price = prop::sample::select(&PRICES[..]);
    proptest!(testkit::cases(120), |(foreign in testkit::bytes(300), at: prop::sample::Index, host in 0..4usize, price in price)| {
        let (before, after) = hosts[host].split_at(at.index(hosts[host].len() + 1));
        pack(&[before, &foreign, after].concat(), price);
    });
}

#[test]
fn damage_gives_an_error_or_a_block_of_the_stated_length() {
    let original = utf16(&crlf(&content::wrapped_prose(2000, b"\n")), u16::to_le_bytes);
    for payload in testkit::damaged(&pack(&original, Price::percent(4.0))).take(400) {
        assert!(
            decode(&payload, original.len()).map_or(true, |block| block.len() == original.len())
        );
    }
}
