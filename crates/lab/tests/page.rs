//! The page's requests, without a browser.

use chain::Stage;
use serde_json::{Value, json};

fn serve(request: &Value, input: &[u8], mut yours: &[u8]) -> codec::Result<Vec<u8>> {
    let (mut input, mut answer) = (std::io::Cursor::new(input), Vec::new());
    lab::page::serve(request.to_string().as_bytes(), &mut input, &mut yours, &mut answer, drop)?;
    Ok(answer)
}

#[track_caller]
fn ask(request: Value, input: &[u8], yours: &[u8]) -> Value {
    serde_json::from_slice(&serve(&request, input, yours).unwrap()).unwrap()
}

#[test]
fn every_stage_has_steps_and_fields_on_any_input() {
    let inputs = [
        vec![b'<'],
        b"<i><i>".to_vec(),
        vec![0; 40],
        testkit::random(300, 1),
        testkit::text(900, 1),
    ];
    for (stage, input) in
        chain::STAGES.iter().flat_map(|it| inputs.iter().map(move |input| (it, input)))
    {
        for direction in ["encode", "decode"] {
            let example = json!({ "recipe": stage.name, "direction": direction });
            let overview =
                ask(json!({ "kind": "explain", "example": example, "width": 320 }), input, b"");
            let scenes = overview["stages"][0]["scenes"].as_array().unwrap();
            assert!(!scenes.is_empty() || stage.name == "acb", "{example}");
            for scene in scenes {
                let [start, end] = ["start", "end"].map(|it| scene[it].as_u64().unwrap());
                for step in [start, start.midpoint(end - 1), end - 1] {
                    let request = json!({ "kind": "frame", "example": example, "stage": 0, "step": step, "width": 320 });
                    let html = ask(request, input, b"")["html"].to_string();
                    assert!(html.starts_with("\"<p>") && html.contains("<div"), "{example} {step}");
                    assert!(!html.contains("<i>"), "{html}");
                }
            }
            let request =
                json!({ "kind": "dump-stage", "example": example, "stage": 0, "start": 200 });
            let dump = ask(request, input, b"");
            let end =
                dump["start"].as_u64().unwrap() + dump["bytes"].as_array().unwrap().len() as u64;
            let fields = dump["fields"].as_array().unwrap();
            assert!(fields.last().unwrap()["end"].as_u64() >= Some(end), "{example}: {dump}");
        }
    }
}

const ABRA: &[u8] = b"ABRACADABRA!";

fn encoded(recipe: &str, plain: &[u8]) -> Vec<u8> {
    recipe.parse::<chain::Recipe>().unwrap().encode(plain).unwrap()
}

/// With the recipe that the page opens with.
fn verdict(direction: &str, text: &[u8], yours: &[u8]) -> String {
    let example = json!({ "recipe": "bwt.mtf.huff", "direction": direction });
    ask(json!({ "kind": "judge", "example": example }), text, yours)["html"].to_string()
}

#[test]
fn the_right_output_of_any_run_of_stages_is_called_right() {
    let prose = testkit::text(3000, 2);
    for (text, direction) in [(ABRA, "encode"), (ABRA, "decode"), (&prose, "encode")] {
        let runs = ["bwt", "mtf", "huff", "bwt.mtf", "mtf.huff", "bwt.mtf.huff"];
        for yours in runs.map(|run| encoded(run, text)).iter().chain([&text.to_vec()]) {
            let verdict = verdict(direction, text, yours);
            assert!(verdict.contains("right-answer") && !verdict.contains("line end"), "{verdict}");
        }
    }
    let decoded = verdict("decode", ABRA, &encoded("bwt.mtf", ABRA));
    assert!(decoded.contains("right output of “Huffman +”"), "{decoded}");
}

#[test]
fn a_nearly_right_output_is_held_against_the_closest_reading() {
    let (transform, prose) = (encoded("bwt", ABRA), testkit::text(3000, 2));
    let long = encoded("bwt", &prose);
    for (text, yours, reading, cause) in [
        (ABRA, transform[..15].to_vec(), "“BurrowsWheeler -”", "the last byte dropped"),
        (ABRA, b"\0\0\0\x04ARD!RCAAAABB".to_vec(), "“BurrowsWheeler -”", "first off by one"),
        (ABRA, [b"n = 12\n", &transform[..]].concat(), "“BurrowsWheeler -”", "a debug print"),
        (ABRA, hex::encode(&transform).into(), "“BurrowsWheeler -”", "hex digits"),
        (ABRA, b"\0\0\0\x03ARD!RCAABABA".to_vec(), "“BurrowsWheeler -”", "cause is unknown"),
        (ABRA, encoded("mtf.huff", b"\0\0\0\x0bARD!RCAAAABB"), "after undoing", "index[0] in"),
        (ABRA, b"!ARBADACARBA".to_vec(), "“BurrowsWheeler +”", "backwards"),
        (ABRA, Vec::new(), "yours has 0 bytes", "Nothing was written"),
        (&prose, hex::encode(&long).into(), "“BurrowsWheeler -”", "hex digits"),
    ] {
        let verdict = verdict("encode", text, &yours);
        assert!(verdict.contains(reading) && verdict.contains(cause), "{cause}: {verdict}");
    }
}

#[test]
fn a_line_end_that_only_one_side_has_is_no_mistake() {
    let ended = b"ABRACADABRA!\n";
    for (text, theirs) in [(ABRA, &ended[..]), (ended, ABRA)] {
        let right = verdict("encode", text, &encoded("bwt", theirs));
        assert!(right.contains("right-answer") && right.contains("line end"), "{right}");
        let mut swapped = encoded("bwt", theirs);
        swapped[..4].reverse();
        let wrong = verdict("encode", text, &swapped);
        assert!(wrong.contains("little-endian") && !wrong.contains("text-mode"), "{wrong}");
    }
}

#[test]
fn downloads_are_named_for_what_they_hold() {
    let long = vec![b'a'; (1 << 20) + 1];
    for (direction, file, input, expected) in [
        ("encode", "a.txt", ABRA, ["a.txt.mtf", "a.txt.mtf.huff"]),
        ("decode", "a.txt.mtf.huf", &encoded("mtf.huff", ABRA), ["a.txt.mtf", "a.txt"]),
        ("decode", "out", &encoded("mtf.huff", ABRA), ["out.decoded.mtf", "out.decoded"]),
        ("encode", "a", &long, ["first-1-MiB-of-a.mtf", "first-1-MiB-of-a.mtf.huff"]),
    ] {
        let example = json!({ "recipe": "mtf.huff", "direction": direction, "file": file });
        let overview =
            ask(json!({ "kind": "explain", "example": example, "width": 900 }), input, b"");
        assert_eq!([0, 1].map(|stage| &overview["stages"][stage]["file"]), expected);
        assert_eq!(overview["result"]["note"] != "", input == long);
    }
}

#[test]
fn a_file_that_does_not_decode_gets_the_commands_advice() {
    let pack = |options: bwc::Options| {
        let mut encoder = bwc::Encoder::new(Vec::new(), &options);
        std::io::Write::write_all(&mut encoder, &testkit::random(40_000, 1)).unwrap();
        let mut file = encoder.finish().unwrap();
        file[1000..1100].fill(0);
        file
    };
    for (file, advice) in [
        (Vec::new(), "not a .bwc or .bz2 file; it is empty"),
        (b"\x1f\x8b\x08".to_vec(), "it is gzip data: try gzip -d"),
        (b"BZh9".to_vec(), "saves all that can be saved"),
        (pack(bwc::Options::new()), "saves all that can be saved"),
        (pack(bwc::Options::new().parity(20)), "bwc --repair -o OUT can mend it"),
    ] {
        let error = serve(&json!({ "kind": "decompress" }), &file, b"").unwrap_err().to_string();
        assert!(error.ends_with(advice), "{error}");
    }
}

#[test]
fn what_cannot_be_done_is_refused_by_name() {
    let example = json!({ "recipe": "huff", "direction": "decode", "file": "bomb" });
    let two_gigabytes = b"\xb0\xbf\xff\xff\xff\x80";
    for (request, cause) in [
        (json!({ "kind": "output", "example": example, "stage": 0 }), "pass the limit"),
        (json!({ "kind": "compress", "format": "bz2", "level": 10 }), "10"),
        (json!({ "kind": "dance" }), "dance"),
    ] {
        let error = serve(&request, two_gigabytes, b"").unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
