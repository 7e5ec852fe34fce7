//! Translates POSIX regular expressions, as GNU grep reads them, into the syntax of the regex crate.

use codec::Result;

use super::brackets;
use super::syntax::{Encoding, Syntax, Unit, invalid, take};

/// The greatest count in an interval such as `{2,5}`.
const MOST_REPEATS: u32 = 32_767;

struct Translator<'a> {
    rest: &'a [Unit],
    is_basic: bool,
    encoding: Encoding,
    regex: String,
    /// Where the last thing that can be repeated starts in `regex`.
    atom: Option<usize>,
    /// Where each open group starts.
    groups: Vec<usize>,
    /// Whether nothing has been read since the start, an opening parenthesis or a bar.
    is_at_branch_start: bool,
}

pub(super) fn translate(pattern: &[Unit], syntax: Syntax, encoding: Encoding) -> Result<String> {
    let mut translator = Translator {
        rest: pattern,
        is_basic: syntax == Syntax::Basic,
        encoding,
        regex: String::new(),
        atom: None,
        groups: Vec::new(),
        is_at_branch_start: true,
    };
    while !translator.rest.is_empty() {
        translator.step()?;
    }
    match translator.groups.is_empty() {
        true => Ok(translator.regex),
        false => Err(invalid("a parenthesis is not closed")),
    }
}

impl Translator<'_> {
    fn step(&mut self) -> Result<()> {
        let was_at_branch_start = std::mem::take(&mut self.is_at_branch_start);
        // A basic expression takes a repetition with nothing to repeat as ordinary characters.
        let may_repeat = !self.is_basic || self.atom.is_some();
        if may_repeat && let Some(repetition) = self.take_repetition()? {
            if let Some(atom) = self.atom {
                self.regex.insert_str(atom, "(?:");
                self.regex.extend([")", &repetition]);
            }
        } else if self.take_operator("(") {
            self.groups.push(self.regex.len());
            self.start_branch("(?:");
        } else if self.take_operator("|") {
            self.start_branch("|");
        } else if (self.is_basic || !self.groups.is_empty()) && self.take_operator(")") {
            self.atom = Some(self.groups.pop().ok_or_else(|| invalid(r"a \) closes nothing"))?);
            self.regex.push(')');
        } else if (!self.is_basic || was_at_branch_start) && take(&mut self.rest, "^") {
            self.push_anchor("^");
        } else if (!self.is_basic || self.is_last_of_branch()) && take(&mut self.rest, "$") {
            self.push_anchor("$");
        } else if take(&mut self.rest, ".") {
            self.push_atom(".");
        } else if take(&mut self.rest, "[") {
            let class = brackets::translate(&mut self.rest, self.encoding)?;
            self.push_atom(&class);
        } else if take(&mut self.rest, "\\") {
            self.escape()?;
        } else if let Some(&unit) = self.rest.split_off_first() {
            self.push_literal(unit);
        }
        Ok(())
    }

    fn escape(&mut self) -> Result<()> {
        match *self.rest.split_off_first().ok_or_else(|| invalid("it ends with a backslash"))? {
            Unit::Char(digit @ '1'..='9') => {
                return Err(invalid(format!(
                    r"back-references such as \{digit} are not supported"
                )));
            }
            Unit::Char('w') => self.push_class("[:alnum:]_]")?,
            Unit::Char('W') => self.push_class("^[:alnum:]_]")?,
            Unit::Char('s') => self.push_class("[:space:]]")?,
            Unit::Char('S') => self.push_class("^[:space:]]")?,
            Unit::Char(edge @ ('b' | 'B' | '<' | '>')) => self.push_anchor(&format!(r"\{edge}")),
            Unit::Char('`') => self.push_anchor("^"),
            Unit::Char('\'') => self.push_anchor("$"),
            unit => self.push_literal(unit),
        }
        Ok(())
    }

    /// Takes an operator that needs a backslash in a basic expression.
    fn take_operator(&mut self, operator: &str) -> bool {
        let mut rest = self.rest;
        let is_there = (!self.is_basic || take(&mut rest, "\\")) && take(&mut rest, operator);
        self.rest = if is_there { rest } else { self.rest };
        is_there
    }

    fn is_last_of_branch(&self) -> bool {
        let after = &self.rest[1..];
        after.is_empty() || take(&mut { after }, r"\)") || take(&mut { after }, r"\|")
    }

    fn take_repetition(&mut self) -> Result<Option<String>> {
        let start = self.rest;
        if take(&mut self.rest, "*") {
            return Ok(Some("*".to_owned()));
        } else if let Some(sign) = ["+", "?"].into_iter().find(|sign| self.take_operator(sign)) {
            return Ok(Some(sign.to_owned()));
        } else if !self.take_operator("{") {
            return Ok(None);
        }
        let least = self.take_count();
        let (has_comma, most) = (take(&mut self.rest, ","), self.take_count());
        if !self.take_operator("}") {
            self.rest = start;
            return if self.is_basic { Err(invalid("an interval is malformed")) } else { Ok(None) };
        }
        let most = if has_comma { most } else { least };
        if least.max(most) > Some(MOST_REPEATS) {
            return Err(invalid(format!("an interval has a count over {MOST_REPEATS}")));
        }
        match (least.unwrap_or(0), most) {
            (least, None) if has_comma => Ok(Some(format!("{{{least},}}"))),
            (least, Some(most)) if least <= most => Ok(Some(format!("{{{least},{most}}}"))),
            _ => Err(invalid("an interval is empty")),
        }
    }

    fn take_count(&mut self) -> Option<u32> {
        let mut count: Option<u32> = None;
        while let [Unit::Char(next), rest @ ..] = self.rest
            && let Some(digit) = next.to_digit(10)
        {
            count = Some(count.unwrap_or(0).saturating_mul(10).saturating_add(digit));
            self.rest = rest;
        }
        count
    }

    fn start_branch(&mut self, opening: &str) {
        self.regex.push_str(opening);
        (self.atom, self.is_at_branch_start) = (None, true);
    }

    /// In a basic expression, anchors that start a branch leave a star after them nothing to repeat.
    fn push_anchor(&mut self, anchor: &str) {
        if self.is_basic && self.atom.is_none() {
            self.regex.push_str(anchor);
        } else {
            self.push_atom(anchor);
        }
    }

    fn push_atom(&mut self, atom: &str) {
        self.atom = Some(self.regex.len());
        self.regex.push_str(atom);
    }

    fn push_class(&mut self, members: &str) -> Result<()> {
        let members = Unit::split(members.as_bytes(), self.encoding);
        brackets::translate(&mut &members[..], self.encoding).map(|class| self.push_atom(&class))
    }

    fn push_literal(&mut self, unit: Unit) {
        self.atom = Some(self.regex.len());
        unit.write(&mut self.regex);
    }
}
