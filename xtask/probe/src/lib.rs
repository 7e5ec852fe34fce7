//! Encodes and decodes on request, so that one target's bytes can be compared with another's.
//!
//! Requests and replies are lists of byte strings, each preceded by its length. A request takes two
//! strings: a [`Job`]'s name and its input. A reply is `+` and the output, or `-` and an error
//! message.

use bwc::{Error, Limit, Threads};
use chain::{Recipe, Stage};
use simd::{Path, Width};

/// What to do with an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job {
    /// Whether to encode, or else decode.
    pub encodes: bool,
    /// `bwc:LEVEL`, `bwc:LEVEL:BLOCK_SIZE`, `bz2:LEVEL` or a recipe. Decoding needs no level.
    pub method: String,
}

impl Job {
    /// The method, preceded by the sign that the stages' commands take.
    pub fn name(&self) -> String {
        format!("{}{}", if self.encodes { '-' } else { '+' }, self.method)
    }

    /// Does the job.
    ///
    /// # Errors
    /// If the method is unknown or refuses the input.
    pub fn run(&self, input: &[u8]) -> Result<Vec<u8>, Error> {
        let mut words = self.method.split(':');
        let format = words.next().unwrap_or_default();
        let mut number = || words.next().and_then(|word| word.parse::<usize>().ok());
        let level = number().unwrap_or(0) as u8;
        match (format, self.encodes) {
            ("bwc", true) => {
                let mut options = bwc::Options::new().level(bwc::Level::new(level)?);
                if let Some(bytes) = number() {
                    options = options.block_size(bytes).threads(Threads::new(2));
                }
                bwc::compress(input, &options)
            }
            ("bwc", false) => bwc::decompress(input, Limit::NONE),
            ("bz2", true) => {
                bz2::compress(input, &bz2::Options::new().level(bz2::Level::new(level)?))
            }
            ("bz2", false) => bz2::decompress(input, Limit::NONE),
            (_, true) => self.method.parse::<Recipe>()?.encode(input),
            (_, false) => self.method.parse::<Recipe>()?.decode(input, Limit::NONE),
        }
    }

    /// Does the job, and encodes the outcome as a reply.
    pub fn reply(&self, input: &[u8]) -> Vec<u8> {
        match self.run(input) {
            Ok(output) => [b"+", &output[..]].concat(),
            Err(error) => format!("-{error}").into_bytes(),
        }
    }
}

/// Appends `item` to a list.
pub fn push(list: &mut Vec<u8>, item: &[u8]) {
    list.extend((item.len() as u32).to_le_bytes());
    list.extend(item);
}

/// The items of a list, as far as they are whole.
pub fn items(mut list: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (length, rest) = list.split_first_chunk()?;
        let item;
        (item, list) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        Some(item)
    })
}

/// For the portable path and then any vector path: sends its name, and a reply to each request.
pub fn serve(requests: &[u8], mut send: impl FnMut(&[u8])) {
    let mut send_item = |item: &[u8]| {
        let mut list = Vec::new();
        push(&mut list, item);
        send(&list);
    };
    // The native tests cover AVX-512, and the list of paths must not depend on the host.
    for width in [Width::Portable, Width::Bits256].into_iter().take(Path::all().len()) {
        simd::restrict(width);
        let path = format!("{:?}", Path::current());
        send_item(path.split('(').next().unwrap_or_default().as_bytes());
        let mut items = items(requests);
        while let (Some([sign, method @ ..]), Some(input)) = (items.next(), items.next()) {
            let method = String::from_utf8_lossy(method).into_owned();
            send_item(&Job { encodes: *sign == b'-', method }.reply(input));
        }
    }
}
