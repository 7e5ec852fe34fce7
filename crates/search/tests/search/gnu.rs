//! The same arguments go to GNU grep, with the plain text, and to bwcgrep, with an archive of it.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;
use testkit::Rng;

use crate::content::{log, patchwork, searchable};

/// Folders with the same files: `plain` for grep, and the others for us.
struct Folders(TempDir);

const FORMS: [&str; 4] = ["plain", "bz2", "searchable", "patchwork"];

impl Folders {
    fn new(files: &[(&str, &[u8])]) -> Self {
        let root = TempDir::new().unwrap();
        for &(name, text) in files {
            let bzip2 = bz2::compress(text, &bz2::Options::new()).unwrap();
            let forms = [
                text.to_vec(),
                bzip2,
                searchable(text, 70_000),
                patchwork(text, 30_000, &mut Rng(1)),
            ];
            for (form, bytes) in FORMS.iter().zip(forms) {
                let path = root.path().join(form).join(name);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, bytes).unwrap();
            }
        }
        Self(root)
    }

    /// How our answer differs from grep's, if it does.
    fn difference(&self, form: &str, locale: &str, arguments: &[&str]) -> Option<String> {
        let run = |program: &str, folder: &Path| {
            let mut command = Command::new(program);
            command.args(arguments).current_dir(folder).stdin(Stdio::null());
            let output = command.env("LC_ALL", locale).env_remove("GREP_COLORS").output().unwrap();
            let notices = String::from_utf8_lossy(&output.stderr).matches("binary file").count();
            (output.status.code(), notices, output.stdout)
        };
        let theirs = run("grep", &self.0.path().join("plain"));
        let ours = run(env!("CARGO_BIN_EXE_bwcgrep"), &self.0.path().join(form));
        let same = ours.2.iter().zip(&theirs.2).take_while(|(a, b)| a == b).count();
        let show = |(code, notices, text): &(_, _, Vec<u8>)| {
            let near = &text[same.saturating_sub(40)..text.len().min(same + 40)];
            format!("{code:?} {notices} {}", near.escape_ascii())
        };
        let report =
            || format!("{arguments:?} {locale} {form}\n {}\n {}\n", show(&theirs), show(&ours));
        (ours != theirs).then(report)
    }
}

fn assert_none(differences: impl Iterator<Item = Option<String>>) {
    let differences = String::from_iter(differences.flatten());
    assert!(differences.is_empty(), "grep, and then bwcgrep:\n{differences}");
}

fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    let words = Vec::from_iter(words.split(' '));
    words[rng.below(words.len())]
}

/// A well-formed expression, in the extended syntax if `escape` is empty.
fn expression(rng: &mut Rng, escape: &str, depth: usize) -> String {
    const ATOMS: &str =
        r"a b ab A c é . _ [ab] [^a] [a-c] [[:upper:]] [^[:alpha:]] []a] \w \W \s \. -";
    let mut regex = String::new();
    for _ in 0..1 + rng.below(3) {
        match rng.below(6) {
            0 if depth > 0 => {
                let [left, right] = [(); 2].map(|()| expression(rng, escape, depth - 1));
                regex += &format!("{escape}({left}{escape}|{right}{escape})");
            }
            _ => regex += pick(rng, ATOMS),
        }
        regex += &pick(rng, "* ~+ ~? ~{2~} ~{1,2~} ~{,1~}        ").replace('~', escape);
    }
    regex
}

#[test]
fn seeded_patterns_match_as_in_grep() {
    let mut rng = Rng(1);
    let line = |_| {
        let words = (0..rng.below(9)).map(|_| pick(&mut rng, "a b ab A B c é É _ . - ] ~ ~"));
        String::from_iter(words).replace('~', " ") + "\n"
    };
    let folders = Folders::new(&[("f", String::from_iter((0..1200).map(line)).as_bytes())]);
    assert_none((0..150).map(|_| {
        let (syntax, escape) = [("-G", r"\"), ("-E", "")][rng.below(2)];
        let (start, end) = (pick(&mut rng, r"^ \< \b     "), pick(&mut rng, r"$ \> \B     "));
        let regex = format!("{start}{}{end}", expression(&mut rng, escape, 2));
        // With an assertion, glibc misses some longest matches, so only the lines are compared.
        let flags =
            if start.len().max(end.len()) > 1 { "-n -ni" } else { "-n -nob -oi -nw -nx -cvi" };
        let (flags, locale) = (pick(&mut rng, flags), pick(&mut rng, "C C.UTF-8"));
        // GNU grep takes an empty match for a word in the C locale, but not always in UTF-8.
        let regex = if flags == "-nw" && locale != "C" { format!("{regex}[ab]") } else { regex };
        let arguments = [syntax, flags, "-e", &regex, "f"];
        folders.difference(pick(&mut rng, "plain searchable"), locale, &arguments)
    }));
}

#[test]
fn the_corners_of_the_syntax_are_read_as_in_grep() {
    const CORNERS: &str = r"* *a ^* \(*a\) a\|*b a** a+? a\+ \+a +a ?a a{ a{1 a{x} a{} a{,} a{2,1} a{1}{2}
        a\{1 a\{2,1\} \{1\} a{99999} ( ) \( \) () (|a) a| \(\) a^ a$b ^^a a$$ \(^a\) \(a$\) b\|^a \
        [ [] [^] []] [^]] [a-] [-a] [b-a] [a-c-e] [\] [[] [a&&b] [a--b] [+--] [[:digit:] [[:wrong:]] [:alpha:]
        [[.a.]] [[=a=]] [[.-.]] [[:punct:]] [[:space:]] [[:print:]] [[:graph:]] [[:alnum:]] [[:lower:]]
        \d \/ \` \`a a\' \< \S (?i)a # ~ a|ab|abb \(a\|ab\)\(c\|bcd\)";
    let text = "*a\n+a\n?a\na{\na{1\na{x}\n{1}\n(\n)\n()\na|\na^\n^a\na$b\na$\n\\\n]\n[\n-\n&\n,\n\n\
                aa\nabb\nabcd\nd7/#~\nA é\u{a0}€\t\n";
    let folders = Folders::new(&[("f", text.as_bytes())]);
    let cases = CORNERS.split_whitespace().flat_map(|regex| ["-G", "-E"].map(|flag| (flag, regex)));
    let compare =
        |(flag, regex)| folders.difference("plain", "C.UTF-8", &[flag, "-no", "-e", regex, "f"]);
    assert_none(cases.map(compare));
}

#[test]
fn seeded_flags_print_as_in_grep() {
    const FLAGS: &str = "-i -w -x -v -c -l -L -q -o -n -n -b -h -H -a -Z -m0 -m1 -m3 -A0 -A2 -B1 -B3 -C1 -2 \
                         --color=always --no-group-separator --group-separator=++";
    let (large, small) = (log(4000, 2), log(60, 3));
    let folders = Folders::new(&[
        ("large", &large),
        ("small", &small[..small.len() - 1]),
        ("empty", b""),
        ("binary", &[&small[..], b"id=00\0timeout\n", &small[..]].concat()),
        ("latin", b"timeout \xe9\ntimeout\nid=0001 d\xe9j\xe0\n"),
    ]);
    let mut rng = Rng(4);
    assert_none((0..150).map(|_| {
        let id = format!("id={:05x}", rng.below(1000));
        let patterns: &[&[&str]] = &[
            &[&id],
            &["-F", &id],
            &["-e", &id, "-e", "^7 .*PUT"],
            &["-E", "ID=0+1[0-3]+ (get|déjà)"],
            &["timeout"],
            &["absent"],
            &[""],
        ];
        let mut arguments = patterns[rng.below(patterns.len())].to_vec();
        arguments.extend((0..rng.below(5)).map(|_| pick(&mut rng, FLAGS)).collect::<Vec<_>>());
        for _ in 0..1 + rng.below(3) {
            arguments.push(pick(&mut rng, "large large large small small empty binary missing"));
        }
        folders.difference(FORMS[rng.below(FORMS.len())], pick(&mut rng, "C C.UTF-8"), &arguments)
    }));
    let cases = ["-n", "-c", "-a", "-o", "-I", "-Ic", "-IL"].into_iter().flat_map(|flag| {
        ["C", "C.UTF-8"].map(|locale| (locale, [flag, "timeout", "latin", "binary", "small"]))
    });
    assert_none(
        cases.map(|(locale, arguments)| folders.difference("patchwork", locale, &arguments)),
    );
}

#[test]
fn folders_and_pattern_files_are_read_as_in_grep() {
    let text = log(100, 5);
    let folders = Folders::new(&[("top/inner/a.log", &text)]);
    for form in FORMS {
        fs::write(folders.0.path().join(form).join("list"), "id=00001\nid=00003\n").unwrap();
        fs::write(folders.0.path().join(form).join("none"), "").unwrap();
        std::os::unix::fs::symlink("top/inner", folders.0.path().join(form).join("link")).unwrap();
    }
    let cases = [
        "-r timeout",
        "-r timeout .",
        "-rc timeout top/",
        "-r timeout top/inner/a.log",
        "-rh timeout link",
        "-Rl timeout --exclude-dir=top",
        "-r timeout --include=*.txt",
        "-rl timeout --include=*.log",
        "-rl timeout --exclude=a.*",
        "timeout top",
        "-sq timeout missing link/a.log",
        "-f list link/a.log",
        "-Fvc -f list -e timeout link/a.log",
        "-f none link/a.log",
        "-vc -f none link/a.log",
        "-f missing link/a.log",
        "-c --label=input -H timeout -",
        "-c -e -5 -- link/a.log",
        "-EF timeout link/a.log",
        "--wrong timeout",
    ];
    let compare =
        |case: &str| folders.difference("searchable", "C", &Vec::from_iter(case.split(' ')));
    assert_none(cases.into_iter().map(compare));
}
