//! How recipes are read and written.

use chain::{Recipe, STAGES, Step};
use codec::ErrorKind;
use proptest::prelude::*;

fn canonical(text: &str) -> String {
    text.parse::<Recipe>().unwrap().to_string()
}

#[test]
fn spellings_become_canonical() {
    assert_eq!(canonical("bwt.mtf.huf"), Recipe::default().to_string());
    assert_eq!(canonical("arith:model=static"), "arith-static");
    assert_eq!(canonical("mtf:alphabet=%41 b%2e=:"), "mtf:alphabet=A%20b%2E%3D%3A");
    assert_eq!(canonical("lzw:ascii,width=9"), "lzw:width=9,ascii");
    assert_eq!(canonical("acb:triplets=lcp,distance=9"), "acb:distance=9,triplets=lcp");
    for info in STAGES {
        assert_eq!(canonical(info.name), info.name);
    }
}

#[test]
fn mistakes_are_explained() {
    for (text, advice) in [
        ("bwt.mft", r#"there is no stage "mft"; did you mean "mtf"?"#),
        ("BWT", r#"did you mean "bwt"?"#),
        ("huffman", r#"did you mean "huff"?"#),
        ("zip", "choose from bwt, mtf, huff"),
        ("", "a stage's name is missing"),
        ("bwt.", "a stage's name is missing"),
        ("bwt:fast", r#"bwt has no option "fast"; it takes none"#),
        ("mtf:alfabet=AB", r#"did you mean "alphabet"?"#),
        ("mtf:alphabet", "needs a value"),
        ("mtf:alphabet=", "the alphabet is empty"),
        ("mtf:alphabet=A,alphabet=B", "is set twice"),
        ("mtf:alphabet=5%", "spell it %25"),
        ("lzw:ascii=yes", "takes no value"),
        ("lzw:width=17", r#"invalid width "17""#),
        ("acb:distance=17", "the distance must be 1 to 16"),
        ("acb:coder=zip", "is not one of arith, range, bits"),
        ("arith:model=statik", r#"did you mean "static"?"#),
        (&["mtf"; 17].join("."), "at most 16 stages"),
    ] {
        let error = text.parse::<Recipe>().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidOption);
        assert!(error.to_string().contains(advice), "{text}: {error}");
    }
}

#[test]
fn a_file_name_ends_in_its_recipe() {
    let recipe = |name| Recipe::from_file_name(name).unwrap().map(|recipe| recipe.to_string());
    assert_eq!(recipe("a.bwt/b.mtf.tar.bwt.huf").unwrap(), "bwt.huff");
    assert_eq!(recipe("bwt.mtf").unwrap(), "mtf");
    assert_eq!(recipe("dna.mtf:alphabet=ACGT.huff").unwrap(), "mtf:alphabet=ACGT.huff");
    assert_eq!(
        [recipe("bwt"), recipe("a.bwt.txt"), recipe("a.bwt/b"), recipe("")],
        [const { None }; 4]
    );
}

#[test]
fn a_step_knows_its_flags() {
    let flags = |text: &str| text.parse::<Step>().unwrap().flags();
    assert_eq!(flags("mtf:alphabet=a%2Eb%2C"), ["--alphabet=a.b,"]);
    assert_eq!(flags("arith-static"), ["--model=static"]);
    assert_eq!(flags("lzw:ascii,width=9"), ["--width=9", "--ascii"]);
}

proptest! {
    #![proptest_config(testkit::cases(200))]

    #[test]
    fn any_alphabet_can_be_spelt(
        bytes in Just(Vec::from_iter(0..=u8::MAX)).prop_shuffle(),
        size in 1..=256usize,
    ) {
        let escaped = String::from_iter(bytes[..size].iter().map(|byte| format!("%{byte:02x}")));
        let recipe: Recipe = canonical(&format!("mtf:alphabet={escaped}.huff")).parse().unwrap();
        let stage = recipe.steps()[0].downcast::<mtf::MoveToFront>().unwrap();
        prop_assert_eq!(stage.start.symbols(), &bytes[..size]);
    }
}
