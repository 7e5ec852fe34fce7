//! The few mistakes that are recognised in a program's source, once its behaviour points to them.

use std::ops::Range;

use super::mistakes::Cause;
use super::mistakes::Mistake::{self, *};
use super::stack::{self, Place};
use super::task::{Task, Trial, Verdict};

pub struct Source {
    /// The file's name, without its folder.
    pub name: String,
    pub text: String,
}

impl Source {
    /// Line `number`, counted from 1.
    pub fn line(&self, number: usize) -> Option<&str> {
        Some(self.text.lines().nth(number.checked_sub(1)?)?.trim())
    }

    fn blame(&self, mistake: Mistake, index: usize) -> Cause {
        let code = self.line(index + 1).unwrap_or_default();
        mistake.seen(format!("See {}, line {}: `{code}`.", self.name, index + 1))
    }
}

/// For a program that writes nothing at all: its `main` never reaches its work.
pub fn sign_compared_by_identity(sources: &[Source]) -> Option<Cause> {
    let main = sources.first().filter(|source| !source.name.ends_with(".py"))?;
    let code = without_comments_and_literals(&main.text);
    let compares = |(text, code): (&str, &str)| {
        let signs = ["[0]==\"-\"", "[0]==\"+\"", "v[1]==\"-\"", "v[1]==\"+\""];
        code.contains("==") && signs.iter().any(|it| squeezed(text).contains(it))
    };
    Some(
        main.blame(SignComparedByIdentity, main.text.lines().zip(code.lines()).position(compares)?),
    )
}

/// For a run that exhausted its time or memory: code that is known to be quadratic. If there is a
/// stack trace, the program must have been in that code. If not, only the main file is searched.
pub fn wasteful_code(task: &Task, trial: &Trial, sources: &[Source]) -> Option<Cause> {
    let frames = stack::own_frames(&trial.complaint);
    let is_slow = trial.verdict == Verdict::TimedOut;
    let searched = if frames.is_empty() { sources.get(..1)? } else { sources };
    searched.iter().find_map(|source| {
        let lines =
            Vec::from_iter(without_comments_and_literals(&source.text).lines().map(squeezed));
        let in_file = frames.iter().filter(|Place { file, .. }| *file == source.name);
        let active = Vec::from_iter(in_file.filter_map(|frame| frame.line.checked_sub(1)));
        if let Some(&at) = active.iter().find(|&&at| is_slow && appends_to_string(&lines, at)) {
            return Some(source.blame(StringAppend, at));
        }
        let mut functions = functions(&lines);
        functions.retain(|it| frames.is_empty() || active.iter().any(|at| it.contains(at)));
        functions.into_iter().filter(|_| task.sorts_rotations()).find_map(|function| {
            let find = |holds: fn(&[String]) -> bool| {
                function.clone().find(|&at| holds(&lines[at..function.end]))
            };
            let passes = find(repeats_counting_sort).filter(|_| is_slow);
            let copies = || find(|lines| lines[0].contains(".substr"));
            let radix_sort = passes.map(|at| source.blame(LsdRadixSort, at));
            radix_sort.or_else(|| Some(source.blame(RotationsAsStrings, copies()?)))
        })
    })
}

fn squeezed(line: &str) -> String {
    line.split_whitespace().collect()
}

/// Whether the line starts a loop such as `for (int d = n - 1; d >= 0; d--)`, whose body has the
/// loops of key-indexed counting. A single counting sort has no loop around those.
fn repeats_counting_sort(lines: &[String]) -> bool {
    let counts_down = lines[0].strip_prefix("for(").and_then(|it| it.split_once(';'));
    let counts_down = counts_down.is_some_and(|(start, rest)| {
        start.ends_with("-1") && rest.contains(">=0;") && rest.contains("--")
    });
    counts_down
        && functions(lines).first().filter(|body| body.start <= 1).is_some_and(|body| {
            let body = lines[body.clone()].concat();
            body.matches("for(").count() > 1 && body.contains("]++")
        })
}

/// Whether line `at` is `name += ...` for a `name` that the file declares as a `String`.
fn appends_to_string(lines: &[String], at: usize) -> bool {
    let Some((before, _)) = lines.get(at).and_then(|line| line.rsplit_once("+=")) else {
        return false;
    };
    let name = before.rsplit(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap_or("");
    let declarations = [format!("String{name}="), format!("String{name};")];
    lines.iter().any(|line| declarations.iter().any(|it| line.contains(it)))
}

/// The lines of each outermost block whose heading has parentheses. In a file, those are functions.
fn functions(lines: &[String]) -> Vec<Range<usize>> {
    let (mut found, mut has_parentheses, mut depth, mut start) = (Vec::new(), false, 0, 0);
    for (at, line) in lines.iter().enumerate() {
        for mark in line.chars() {
            match (mark, depth) {
                (')', 0) => has_parentheses = true,
                (';', 0) => has_parentheses = false,
                ('{', 0) if has_parentheses => (start, depth, has_parentheses) = (at, 1, false),
                ('{', 1..) => depth += 1,
                ('}', 1..) => {
                    depth -= 1;
                    found.extend((depth == 0).then_some(start..at + 1));
                }
                _ => {}
            }
        }
    }
    found
}

/// Java or C++ source with a space for each comment and literal. Lines keep their numbers.
pub fn without_comments_and_literals(mut source: &str) -> String {
    let mut code = String::new();
    while let Some(at) = source.find(['/', '"', '\'']) {
        code += &source[..at];
        code.push(' ');
        let marks = [("//", "\n"), ("/*", "*/"), ("\"\"\"", "\"\"\""), ("\"", "\""), ("'", "'")];
        let (open, close) =
            marks.into_iter().find(|it| source[at..].starts_with(it.0)).unwrap_or(("/", ""));
        let skipped = &source[at..];
        source = &skipped[open.len()..];
        while !source.is_empty() && !source.starts_with(close) {
            let mut rest = source.chars();
            if rest.next() == Some('\\') && open == close {
                rest.next();
            }
            source = rest.as_str();
        }
        source = source.get(close.len()..).unwrap_or_default();
        code.extend(skipped[..skipped.len() - source.len()].matches('\n'));
    }
    code + source
}

#[cfg(test)]
mod tests {
    use super::*;

    const JAVA: &str = "class A { /* s.substring(i)
        */ A(String s) {
            for (int d = n - 1; d >= 0; d--) {
                for (int i = 0; i < n; i++) count[at(i, d) + 1]++;
            }
        }
        void copy() {
            all[i] = s.substring(i) + s.substring(0, i);
            sort(all);
        }
        void append() { String t = \"\";
            for (int i = 0; i < n; i++) t += at(i, n - 1);
            for (int i = n - 1; i >= 0; i--) sum += i;
        }
    }";

    #[test]
    fn wasteful_code_is_blamed_only_where_the_program_was_running() {
        let sources = [Source { name: "A.java".into(), text: JAVA.into() }];
        let stopped_at = |line: usize| {
            let task = Task::SuffixArray;
            let mut trial = task.judge(task.case("", b"ab".into()).unwrap(), Vec::new());
            (trial.verdict, trial.complaint) =
                (Verdict::TimedOut, format!("\tat A.f(A.java:{line})"));
            wasteful_code(&task, &trial, &sources).map(|cause| cause.mistake)
        };
        let expected = [Some(LsdRadixSort), Some(RotationsAsStrings), Some(StringAppend), None];
        assert_eq!([4, 9, 12, 13].map(stopped_at), expected);
    }
}
