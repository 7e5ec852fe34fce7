//! `bwlab assignment` on solutions in Java and C++. These tests need a JDK and a C++ compiler and
//! take minutes, so they run only with `--ignored`. `SOLUTION=NAME,NAME` picks among the mistakes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

const JAVA: [&str; 3] = ["BurrowsWheeler.java", "MoveToFront.java", "CircularSuffixArray.java"];
const CPP: [&str; 2] = ["BurrowsWheeler.cpp", "MoveToFront.cpp"];

type Edit<'a> = (&'a str, &'a str);

fn kept(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/solutions").join(name)
}

/// A folder with `lib/algs4.jar` in it, made of our stand-ins.
fn course() -> TempDir {
    let (folder, classes) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    fs::create_dir(folder.path().join("lib")).unwrap();
    let sources = ["library/BinaryStdIn.java", "library/BinaryStdOut.java"].map(kept);
    Command::new("javac").arg("-d").arg(classes.path()).args(sources).assert().success();
    let jar = folder.path().join("lib/algs4.jar");
    Command::new("jar").arg("cf").arg(jar).arg(".").current_dir(&classes).assert().success();
    folder
}

/// The right solution's `files` with `edits` made, each of which must apply to one of them.
fn edited(files: &[&str], edits: &[Edit]) -> Vec<String> {
    let language = |file: &&str| if file.ends_with("java") { "java" } else { "cpp" };
    let read = |file| fs::read_to_string(kept(language(file)).join(file)).unwrap();
    let mut sources = Vec::from_iter(files.iter().map(read));
    for (old, new) in edits {
        let source = sources.iter_mut().find(|it| it.contains(old)).expect(old);
        *source = source.replace(old, new);
    }
    sources
}

fn submit(folder: &Path, files: &[&str], edits: &[Edit]) {
    fs::create_dir_all(folder).unwrap();
    for (file, source) in files.iter().zip(edited(files, edits)) {
        fs::write(folder.join(file), source).unwrap();
    }
}

fn assignment(folder: &Path, flags: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bwlab"));
    command.arg("assignment").arg(folder).args(flags).env_remove("CLASSPATH").env("HOME", folder);
    command
}

#[track_caller]
fn printed(mut command: Command, code: i32) -> String {
    String::from_utf8(command.assert().code(code).get_output().stdout.clone()).unwrap()
}

fn only_submission(folder: &Path, flags: &[&str]) -> Value {
    let output = assignment(folder, flags).arg("--json").output().unwrap();
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["submissions"][0].take()
}

fn named(submission: &Value) -> BTreeSet<&str> {
    let each = |value: &'_ Value| value.as_array().map_or(0, Vec::len);
    let items = |value| (0..each(value)).map(move |at| &(value as &Value)[at]);
    let failures = items(&submission["parts"]).flat_map(|part| {
        let others = items(&part["other_failures"]).chain(items(&part["growth"]));
        [part, &part["failure"]].into_iter().chain(others)
    });
    failures.flat_map(|it| items(&it["mistakes"])).filter_map(|it| it["id"].as_str()).collect()
}

#[test]
#[ignore = "needs a JDK and a C++ compiler"]
fn each_mistake_is_named_and_no_other() {
    let (course, wanted) = (course(), env::var("SOLUTION").ok());
    let mut misnamed = Vec::new();
    for entry in include_str!("solutions/mistakes.txt").split("\n== ").skip(1) {
        let lines = Vec::from_iter(entry.lines());
        let [name, file, ids] = lines[0].split(": ").collect::<Vec<_>>()[..] else {
            panic!("{entry}")
        };
        if wanted.as_ref().is_some_and(|wanted| wanted.split(',').all(|it| it != name)) {
            continue;
        }
        let edits = Vec::from_iter(lines[1..].chunks(2).map(|it| (it[0][1..].trim(), &it[1][1..])));
        let folder = course.path().join(name);
        if file == JAVA[0] {
            // Under another name, the array is a helper that is not checked a second time.
            let sources = edited(&[JAVA[0], JAVA[2]], &edits);
            fs::create_dir(&folder).unwrap();
            for (file, source) in [file, "Sorted.java"].iter().zip(sources) {
                fs::write(folder.join(file), source.replace("CircularSuffixArray", "Sorted"))
                    .unwrap();
            }
        } else {
            submit(&folder, &[file], &edits);
        }
        let flags: &[_] =
            if name.starts_with("long-") { &[] } else { &["--no-growth", "--timeout=3"] };
        let submission = only_submission(&folder, flags);
        let ids = ids.split(' ').filter(|id| *id != "unknown").collect();
        if named(&submission) != ids || submission["result"] != "failed" {
            misnamed.push(format!("{name}: {:?}, {}", named(&submission), submission["notes"]));
        }
    }
    assert!(misnamed.is_empty(), "{}", misnamed.join("\n"));
}

#[test]
#[ignore = "needs a JDK and a C++ compiler"]
fn right_solutions_pass_wherever_they_lie_and_are_left_untouched() {
    let course = course();
    let (java, cpp) = (course.path().join("java"), course.path().join("cpp"));
    let package = java.join("src/main/hw");
    submit(&package, &JAVA, &[]);
    for file in JAVA.map(|file| package.join(file)) {
        fs::write(&file, format!("package hw;\n{}", fs::read_to_string(&file).unwrap())).unwrap();
    }
    fs::write(package.join("Unfinished.java"), "package hw; class Unfinished {").unwrap();
    submit(&cpp, &CPP, &[]);
    for (folder, checks, files) in [(java, 144, 4), (cpp, 113, 2)] {
        let report = printed(assignment(&folder, &[]), 0);
        assert!(report.contains(&format!("All {checks} checks passed")), "{report}");
        assert!(report.contains("Not checked:"), "{report}");
        let entries = walkdir::WalkDir::new(folder).into_iter().flatten();
        assert_eq!(entries.filter(|entry| entry.file_type().is_file()).count(), files);
    }
}

#[test]
#[ignore = "needs a JDK"]
fn quadratic_time_fails() {
    let course = course();
    let count = "int k = 0; for (int j = 0; j < n; j++) if (compare(j, i) < 0) k++; index[k] = i;";
    let ranked =
        format!("for (int i = 0; i < n && n > 2000; i++) {{ {count} }} if (n <= 2000) Arrays");
    let concatenated =
        "String all = \"\"; for (char c : t.toCharArray()) all += c; t = all; int[] count";
    let edits = [("        Arrays", &*ranked), ("int[] count", concatenated)];
    submit(&course.path().join("slow"), &[JAVA[0], JAVA[2]], &edits);
    let submission = only_submission(&course.path().join("slow"), &[]);
    assert_eq!(submission["time"], "failed");
    for way in 0..2 {
        let growth = &submission["parts"][way]["growth"][0];
        assert!(growth["class"] == "quadratic" && growth["passed"] == false, "{submission:#}");
    }
}

#[test]
#[ignore = "needs a JDK and a C++ compiler"]
fn a_crash_is_shown_with_the_students_own_line() {
    let course = course();
    let folder = course.path().join("mixed");
    submit(&folder, &[JAVA[1]], &[("move(position)", "move(position + 256)")]);
    submit(&folder, &[CPP[0]], &[("count(257)", "count")]);
    let report = printed(assignment(&folder, &["--no-growth"]), 2);
    for line in ["MoveToFront.java, line 9\n    char found", "BurrowsWheeler.cpp, line 32\n    for"]
    {
        assert!(report.contains(line), "{report}");
    }
}

#[test]
#[ignore = "needs a JDK and a C++ compiler"]
fn a_class_gets_a_row_each() {
    let course = course();
    let class = course.path().join("class");
    submit(&class.join("=ann"), &CPP, &[]);
    submit(&class.join("bob"), &JAVA, &[("if (s == null)", "if (s == null) s = \"\"; if (false)")]);
    submit(&class.join("cy"), &CPP, &[("int main", "int main main")]);
    submit(&class.join("di"), &[CPP[1]], &[]);
    let once = "std::string bytes(1 << 20, 0); bytes.resize(read(0, &bytes[0], 1 << 20)); if (0)";
    let edits = [("std::string bytes;", once), ("#include <cstdio>", "#include <unistd.h>")];
    submit(&class.join("ed"), &CPP, &edits);
    fs::write(class.join("flo.zip"), "").unwrap();
    let sheet = |format| printed(assignment(&class, &["--no-growth", "--format", format]), 2);
    insta::assert_snapshot!(format!("{}\n{}", sheet("table"), sheet("csv")));
    let json: Value = serde_json::from_str(&sheet("json")).unwrap();
    assert_eq!(json["submissions"][0]["submission"], "=ann");
    assert_eq!(json["submissions"][0]["result"], "passed");
    assert_eq!(json["submissions"].as_array().unwrap().len(), 6);
}

#[test]
#[ignore = "needs a JDK"]
fn what_is_missing_is_set_up_and_no_failure() {
    let (course, folder) = (course(), TempDir::new().unwrap());
    submit(folder.path(), &JAVA[..2], &[]);
    let report = |flags: &[&str]| printed(assignment(folder.path(), flags), 1);
    assert!(report(&[]).contains("fetch it into your folder with: curl -O"));
    let jars = course.path().join("lib");
    let with_jar = report(&["--no-growth", "--classpath", jars.to_str().unwrap()]);
    assert!(with_jar.contains("CircularSuffixArray.java is needed"), "{with_jar}");
    assert!(with_jar.contains("MoveToFront +: ok") && !with_jar.contains("FAILED"), "{with_jar}");
}

#[test]
#[ignore = "needs a JDK"]
fn a_solution_that_holds_a_part_of_algs4_is_told_to_fetch_algs4() {
    let folder = TempDir::new().unwrap();
    let imports =
        [("algs4.BinaryStdIn;", "algs4.*;"), ("import edu.princeton.cs.algs4.BinaryStdOut;", "")];
    submit(folder.path(), &[JAVA[1]], &imports);
    let package = folder.path().join("edu/princeton/cs/algs4");
    fs::create_dir_all(&package).unwrap();
    fs::copy(kept("library/BinaryStdIn.java"), package.join("BinaryStdIn.java")).unwrap();
    let report = printed(assignment(folder.path(), &[]), 1);
    assert!(
        report.contains("BinaryStdOut needs algs4.jar") && !report.contains("stdlib"),
        "{report}"
    );
}

#[test]
fn a_missing_compiler_comes_with_the_command_that_installs_it() {
    let folder = TempDir::new().unwrap();
    submit(folder.path(), &[JAVA[1], CPP[0]], &[]);
    let mut command = assignment(folder.path(), &[]);
    command.env("PATH", folder.path()).env_remove("JAVA_HOME").env_remove("CXX");
    let report = printed(command, 1);
    assert!(report.contains("no C++ compiler") && report.contains("no Java compiler"), "{report}");
    assert!(report.contains(" install") && !report.contains("FAILED"), "{report}");
}
