//! Translates a POSIX bracket expression such as `[^a-z[:digit:]]`.

use codec::{Error, Result};

use super::syntax::{Encoding, Unit, invalid, take};

/// Each class that POSIX names, with what it holds beyond ASCII in UTF-8.
const CLASSES: [(&str, &str); 12] = [
    ("alnum", r"\p{Alphabetic}\p{Nd}"),
    ("alpha", r"\p{Alphabetic}[\p{Nd}--0-9]"),
    ("blank", r"[\p{Zs}--\xa0\u2007\u202f]"),
    ("cntrl", r"\p{Cc}\p{Zl}\p{Zp}"),
    ("digit", ""),
    ("graph", r"[^\s\p{Cc}\p{Cn}]\xa0\u2007\u202f"),
    ("lower", r"\p{Lowercase}"),
    ("print", r"[^\p{Cc}\p{Cn}\p{Zl}\p{Zp}]"),
    ("punct", r"[^\s\p{Cc}\p{Cn}\p{Alphabetic}\p{Nd}]\xa0\u2007\u202f"),
    ("space", r"[\s--\x85\xa0\u2007\u202f]"),
    ("upper", r"\p{Uppercase}"),
    ("xdigit", ""),
];

/// Takes all that follows the opening bracket from `rest`.
pub(super) fn translate(rest: &mut &[Unit], encoding: Encoding) -> Result<String> {
    let mut class = String::from(if take(rest, "^") { "[^" } else { "[" });
    let start = *rest;
    // The first member may be a closing bracket.
    while rest.len() == start.len() || !take(rest, "]") {
        let is_first = rest.len() == start.len();
        if take(rest, "[:") {
            class.push_str(&named_class(take_until(rest, ":]")?, encoding)?);
            continue;
        } else if !is_first && is_before_range_end(rest) {
            return Err(invalid("a range starts with the end of another, or with a class"));
        }
        let first = take_member(rest, encoding)?;
        first.write_in_class(&mut class);
        if is_before_range_end(rest) && take(rest, "-") {
            let is_class = take(&mut { *rest }, "[:");
            let last = take_member(rest, encoding)?;
            if is_class || last < first {
                return Err(invalid("a range has a wrong end"));
            }
            class.push('-');
            last.write_in_class(&mut class);
        }
    }
    let members = &start[..start.len() - rest.len() - 1];
    if let [Unit::Char(':'), name @ .., Unit::Char(':')] = members
        && name.iter().any(|&unit| unit != Unit::Char(':'))
        && !name.contains(&Unit::Char('-'))
    {
        return Err(invalid("a class is written [[:space:]], not [:space:]"));
    }
    Ok(class + "]")
}

/// Whether a hyphen is next that is not the last member.
fn is_before_range_end(mut rest: &[Unit]) -> bool {
    take(&mut rest, "-") && !rest.is_empty() && !take(&mut rest, "]")
}

fn take_member(rest: &mut &[Unit], encoding: Encoding) -> Result<Unit> {
    let member = if take(rest, "[.") {
        take_until(rest, ".]")?
    } else if take(rest, "[=") {
        take_until(rest, "=]")?
    } else {
        rest.split_off(..1).ok_or_else(unclosed)?
    };
    match member {
        [Unit::Byte(_)] if encoding == Encoding::Utf8 => {
            Err(invalid("a bracket holds invalid UTF-8"))
        }
        &[unit] => Ok(unit),
        _ => Err(invalid("collating elements of several characters are not supported")),
    }
}

fn take_until<'a>(rest: &mut &'a [Unit], end: &str) -> Result<&'a [Unit]> {
    let length = (0..rest.len()).find(|&at| take(&mut &rest[at..], end)).ok_or_else(unclosed)?;
    let taken = &rest[..length];
    *rest = &rest[length + end.len()..];
    Ok(taken)
}

fn named_class(wanted: &[Unit], encoding: Encoding) -> Result<String> {
    let is_wanted = |name: &str| name.chars().map(Unit::Char).eq(wanted.iter().copied());
    let found = CLASSES.iter().find(|(name, _)| is_wanted(name));
    let (name, beyond_ascii) = found.ok_or_else(|| invalid("a class has an unknown name"))?;
    Ok(format!("[:{name}:]{}", if encoding == Encoding::Utf8 { beyond_ascii } else { "" }))
}

fn unclosed() -> Error {
    invalid("a bracket is not closed")
}
