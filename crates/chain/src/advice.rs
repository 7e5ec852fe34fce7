//! Suggestions for a name that is not known.

/// Suggests the choice that `typed` most resembles, or else lists them all. Each choice comes
/// with another word by which people know it.
pub fn advise(typed: &str, choices: impl Iterator<Item = (&'static str, &'static str)>) -> String {
    const LEAST_LIKENESS: f64 = 0.5;
    let typed = typed.to_lowercase();
    let likeness =
        |word: &str| strsim::normalized_damerau_levenshtein(&typed, &word.to_lowercase());
    let scored: Vec<_> =
        choices.map(|(name, other)| (name, likeness(name).max(likeness(other)))).collect();
    // `max_by` returns the last of equal maxima, so reverse the list to prefer the first choice.
    match scored.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1)) {
        None => "it takes none".to_owned(),
        Some(&(name, score)) if score >= LEAST_LIKENESS => format!("did you mean {name:?}?"),
        Some(_) => {
            let names: Vec<_> = scored.iter().map(|&(name, _)| name).collect();
            format!("choose from {}", names.join(", "))
        }
    }
}
