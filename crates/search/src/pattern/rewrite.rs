//! Changes to a parsed pattern.

use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look,
    LookSet,
};

/// A pattern that matches in many lines at once what `hir` matches in each line alone.
pub(super) fn within_line(hir: &Hir) -> Hir {
    map_leaves(hir, &|leaf| match leaf.kind() {
        HirKind::Literal(literal) if literal.0.contains(&b'\n') => Hir::fail(),
        HirKind::Class(class) => Hir::class(without_line_feed(class.clone())),
        HirKind::Look(Look::Start) => Hir::look(Look::StartLF),
        HirKind::Look(Look::End) => Hir::look(Look::EndLF),
        _ => leaf.clone(),
    })
}

/// A pattern that matches all that `hir` does and more, and that the fast automata can run. They
/// cannot tell the ends of words beyond ASCII.
pub(super) fn without_unicode_word_edges(hir: &Hir) -> Hir {
    map_leaves(hir, &|leaf| match leaf.kind() {
        &HirKind::Look(look) if LookSet::singleton(look).contains_word_unicode() => Hir::empty(),
        _ => leaf.clone(),
    })
}

fn without_line_feed(mut class: Class) -> Class {
    match &mut class {
        Class::Unicode(all) => {
            all.difference(&ClassUnicode::new([ClassUnicodeRange::new('\n', '\n')]))
        }
        Class::Bytes(all) => all.difference(&ClassBytes::new([ClassBytesRange::new(b'\n', b'\n')])),
    }
    class
}

/// Rebuilds `hir` with other leaves. Groups no longer capture.
fn map_leaves(hir: &Hir, change: &impl Fn(&Hir) -> Hir) -> Hir {
    let map = |part| map_leaves(part, change);
    match hir.kind() {
        HirKind::Capture(group) => map(&group.sub),
        HirKind::Repetition(repetition) => Hir::repetition(repetition.with(map(&repetition.sub))),
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(map).collect()),
        HirKind::Alternation(parts) => Hir::alternation(parts.iter().map(map).collect()),
        _ => change(hir),
    }
}
