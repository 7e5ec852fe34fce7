//! What a newcomer types for a recipe, or for `first` and `t[]`.

use chain::{Limit, Recipe, STAGES};
use codec::{Error, Result};

use crate::direction::Direction;
use crate::rotations;
use crate::show::{count, symbols};

/// A recipe, and its direction if it was typed as commands with their signs.
#[derive(Clone)]
pub struct Pipeline {
    pub recipe: Recipe,
    pub direction: Option<Direction>,
}

/// Reads a list of stages, or a command line such as `java BurrowsWheeler - < in | Huffman -`.
pub fn pipeline(text: &str) -> Result<Pipeline> {
    let is_viewer = |command: &&str| command.contains("Dump") || command.trim().starts_with("cat ");
    let commands = text.split('|').filter(|command| !is_viewer(command)).map(command);
    let Some(mut commands) = commands.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())
    else {
        return Ok(Pipeline { recipe: stages(text)?, direction: None });
    };
    let direction = commands[0].1;
    if commands.iter().any(|(_, sign)| *sign != direction) {
        let message = "the commands mix - and +; give either the encoders or the decoders";
        return Err(Error::invalid_option(message));
    }
    if direction == Direction::Decode {
        commands.reverse();
    }
    let names = Vec::from_iter(commands.iter().map(|(recipe, _)| recipe.to_string()));
    Ok(Pipeline { recipe: names.join(".").parse()?, direction: Some(direction) })
}

/// The recipe of a [`pipeline`].
pub fn recipe(text: &str) -> Result<Recipe> {
    pipeline(text).map(|pipeline| pipeline.recipe)
}

/// One command of a pipe, which ends with its sign and perhaps a redirection.
fn command(text: &str) -> Option<(Recipe, Direction)> {
    let words = text.split_whitespace().take_while(|word| !word.starts_with(['<', '>']));
    let words = Vec::from_iter(words);
    let [launcher @ .., program, sign] = &words[..] else { return None };
    let direction = match *sign {
        // A handout may have typeset the minus sign.
        "-" | "–" | "−" => Direction::Encode,
        "+" => Direction::Decode,
        _ => return None,
    };
    let class = program.trim_end_matches(".exe").rsplit(['/', '\\', '.']).next()?;
    let recipe = stages(program).or_else(|_| stages(class)).ok()?;
    launcher.iter().all(|word| stage(word).is_none()).then_some((recipe, direction))
}

/// Stages may also be in capitals, go by their commands' names, and be joined by commas, spaces,
/// pipes, plus signs or arrows.
fn stages(text: &str) -> Result<Recipe> {
    text.parse().or_else(|refusal| {
        let (mut spelt, mut has_options) = (String::new(), false);
        for word in text
            .replace("->", " ")
            .split(['.', ',', ' ', '|', '+', '>'])
            .filter(|it| !it.is_empty())
        {
            let (name, options) = word.split_at(word.find(':').unwrap_or(word.len()));
            match stage(name) {
                None if has_options => spelt += &format!(",{word}"),
                known => {
                    spelt += &format!(".{}{options}", known.unwrap_or(name));
                    has_options = !options.is_empty();
                }
            }
        }
        spelt.strip_prefix('.').ok_or(refusal)?.parse()
    })
}

fn stage(typed: &str) -> Option<&'static str> {
    let squeezed = |name: &str| name.replace(['-', '_'], "").to_lowercase();
    let is_it = |name: &&str| squeezed(name) == squeezed(typed);
    let named = |it: &&chain::StageInfo| [it.name, it.command].iter().chain(it.aliases).any(is_it);
    STAGES.iter().find(named).map(|info| info.name)
}

/// Whether the recipe is `bwt` alone.
pub fn is_transform(recipe: &Recipe) -> bool {
    recipe.steps().len() == 1 && starts_with_transform(recipe)
}

fn starts_with_transform(recipe: &Recipe) -> bool {
    recipe.steps()[0].info().name == "bwt"
}

/// A typed `first` and `t[]`.
pub struct Transformed<'a> {
    first: usize,
    column: &'a [u8],
}

impl Transformed<'_> {
    pub fn encoded(&self) -> Vec<u8> {
        rotations::join(self.first, self.column)
    }

    /// Says how the text was read, since spaces and quotes could also have been part of `t[]`.
    pub fn describe(&self) -> String {
        format!("first = {} and t[] = {}, as typed", self.first, symbols(self.column, 48))
    }

    /// Whether some text has this `t[]`. Most strings are the last column of none.
    fn is_a_last_column(&self) -> bool {
        let text = bwt::decode(&rotations::join(0, self.column), Limit::NONE);
        let again = text.and_then(|text| bwt::encode(&text));
        !self.column.is_empty() && again.is_ok_and(|it| it.get(4..) == Some(self.column))
    }
}

/// Reads a `text` that is to be decoded with `recipe` as `first` and `t[]`, if that is what it is.
///
/// # Errors
/// If it is meant as `first` and `t[]`, but no text has that transform.
pub fn transformed<'a>(recipe: &Recipe, text: &'a [u8]) -> Result<Option<Transformed<'a>>> {
    let wrappings = [text, unwrapped(text), text.trim_ascii_end()].into_iter();
    let readings = Vec::from_iter(wrappings.flat_map(readings));
    let plainest = readings.first().filter(|_| is_transform(recipe));
    let refusal = plainest.map(|it| {
        let column = symbols(it.column, 48);
        format!("no text has the last column t[] = {column}; look for a missing or swapped byte")
    });
    let found =
        readings.into_iter().find(|it| starts_with_transform(recipe) && it.is_a_last_column());
    match found {
        Some(Transformed { first, column }) if first >= column.len() => {
            Err(Error::corrupt(format!(
                "first = {first} is out of range: t[] has {}, so the last row is {}",
                count(column.len(), "byte"),
                column.len() - 1
            )))
        }
        Some(transformed) => Ok(Some(transformed)),
        None => refusal.map_or(Ok(None), |refusal| Err(Error::corrupt(refusal))),
    }
}

/// The ways to split a number from a column, the likeliest first.
fn readings(text: &[u8]) -> Vec<Transformed<'_>> {
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || b",;:".contains(byte);
    let text = text.trim_ascii_start();
    let (digits, rest) = text.split_at(text.iter().take_while(|it| it.is_ascii_digit()).count());
    let gap = rest.iter().take_while(|byte| is_gap(byte)).count();
    if digits.is_empty() || gap == 0 || gap == rest.len() {
        return Vec::new();
    }
    let first = String::from_utf8_lossy(digits).parse().unwrap_or(usize::MAX);
    let usual = if rest.starts_with(b", ") { 2 } else { 1 };
    let (after_usual, after_all) = (&rest[usual..], &rest[gap..]);
    let is_quoted = unwrapped(after_all).len() < after_all.trim_ascii_end().len();
    let quoted = is_quoted.then(|| unwrapped(after_all));
    let ended = after_usual.strip_suffix(b"\n").unwrap_or(after_usual);
    let columns = quoted.into_iter().chain([ended, after_usual, &rest[1..], after_all]);
    columns.map(|column| Transformed { first, column }).collect()
}

/// `text` without the white space around it, and one pair of quotes or brackets.
fn unwrapped(text: &[u8]) -> &[u8] {
    let text = text.trim_ascii();
    let pairs = [("\"", "\""), ("'", "'"), ("“", "”"), ("‘", "’"), ("(", ")"), ("`", "`")];
    let inside = |(open, close): (&str, &str)| {
        text.strip_prefix(open.as_bytes())?.strip_suffix(close.as_bytes())
    };
    pairs.into_iter().find_map(inside).unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recipes_are_understood_as_newcomers_spell_them() {
        for (typed, meant) in [
            ("BWT", "bwt"),
            ("bwt,mtf", "bwt.mtf"),
            ("BurrowsWheeler | move-to-front | Huffman", "bwt.mtf.huff"),
            ("bwt -> RLE-zeros+huf", "bwt.rle-zeros.huff"),
            ("LZW:width=9,ascii,huff", "lzw:width=9,ascii.huff"),
            ("mtf:alphabet=a+b", "mtf:alphabet=a+b"),
        ] {
            assert_eq!(recipe(typed).unwrap().to_string(), meant);
        }
        assert!(recipe("bwt,mft").unwrap_err().to_string().contains("did you mean \"mtf\""));
        assert!(recipe("").is_err() && recipe(",").is_err());
    }

    #[test]
    fn a_command_line_gives_the_recipe_and_its_direction() {
        let java = "java -cp .:algs4.jar BurrowsWheeler - < abra.txt | ./MoveToFront - \
            | java edu.princeton.cs.algs4.Huffman - | java HexDump 16";
        for (typed, direction) in [
            ("BurrowsWheeler - | MoveToFront - | Huffman -", Direction::Encode),
            (java, Direction::Encode),
            ("Huffman + <in|MoveToFront +|BurrowsWheeler + > out", Direction::Decode),
            ("bwt.mtf.huff +", Direction::Decode),
        ] {
            let Pipeline { recipe, direction: found } = pipeline(typed).unwrap();
            assert_eq!((&*recipe.to_string(), found), ("bwt.mtf.huff", Some(direction)), "{typed}");
        }
        assert!(pipeline("Huffman - | Huffman +").is_err());
    }

    #[test]
    fn first_and_the_column_are_read_or_refused_with_the_cause() {
        let read = |recipe: &str, text: &str| {
            let found = transformed(&recipe.parse().unwrap(), text.as_bytes());
            found.map(|it| it.map(|it| it.encoded())).map_err(|error| error.to_string())
        };
        let forms = [" 3 T", "3,T", "3, T", "3 \"T\"", "'3 T'", "(3, “T”)", "3\nT\n", "3   T "];
        for (form, recipe) in forms.iter().flat_map(|it| [(it, "bwt"), (it, "bwt.mtf.huff")]) {
            let encoded = read(recipe, &form.replace('T', "ARD!RCAAAABB"));
            assert_eq!(encoded, Ok(Some(b"\0\0\0\x03ARD!RCAAAABB".to_vec())), "{form:?}");
            assert!(read(recipe, "12 ARD!RCAAAABB").unwrap_err().contains("the last row is 11"));
        }
        assert!(read("bwt", "3 ARD!RCAAABAB").unwrap_err().contains("no text has"));
        assert_eq!(read("bwt.mtf", "3 blind mice"), Ok(None));
    }
}
