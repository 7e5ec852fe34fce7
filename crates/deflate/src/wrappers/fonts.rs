//! Type 1 fonts, which make up much of many PDF files. Their outlines are encrypted twice with
//! published keys, which hides them from any compressor, so they are stored decrypted.
//!
//! The cipher is that of Adobe's *Type 1 Font Format*, chapter 7.

use memchr::memmem;

const FONT_KEY: u16 = 55665;
const OUTLINE_KEY: u16 = 4330;
const START: &[u8] = b"currentfile eexec";
const END: &[u8] = b"closefile";
/// A font names its private dictionary within this many bytes.
const OPENING: usize = 128;

/// A block has at most one font for so many of its bytes, which bounds the memory for their list.
pub(crate) const BYTES_PER_FONT: usize = 16;

/// The encrypted part of a font.
pub(crate) struct Font {
    /// The bytes since the font before, or since the start.
    pub(crate) gap: usize,
    pub(crate) length: usize,
}

struct Cipher(u16);

impl Cipher {
    fn decrypt(&mut self, encrypted: u8) -> u8 {
        let plain = encrypted ^ (self.0 >> 8) as u8;
        self.0 = self.0.wrapping_add(encrypted.into()).wrapping_mul(52845).wrapping_add(22719);
        plain
    }

    fn encrypt(&mut self, plain: u8) -> u8 {
        let encrypted = plain ^ (self.0 >> 8) as u8;
        self.decrypt(encrypted);
        encrypted
    }
}

fn run(bytes: &mut [u8], key: u16, step: impl Fn(&mut Cipher, u8) -> u8) {
    let mut cipher = Cipher(key);
    bytes.iter_mut().for_each(|byte| *byte = step(&mut cipher, *byte));
}

/// Runs the cipher over each glyph outline. An outline follows its length in decimal and ` RD ` or
/// ` -| `. The search skips the outlines themselves, so it finds the same ones when encrypting and
/// when decrypting.
fn run_on_outlines(font: &mut [u8], step: impl Fn(&mut Cipher, u8) -> u8) {
    let (mut at, mut number) = (0, 0_u16);
    while let Some(&byte) = font.get(at) {
        if let [b' ', b'R', b'D', b' ', outline @ ..] | [b' ', b'-', b'|', b' ', outline @ ..] =
            &mut font[at..]
        {
            let length = outline.len().min(number.into());
            run(&mut outline[..length], OUTLINE_KEY, &step);
            at += 3 + length;
        }
        number = if byte.is_ascii_digit() {
            number.wrapping_mul(10).wrapping_add((byte - b'0').into())
        } else {
            0
        };
        at += 1;
    }
}

/// Decrypts up to `most` fonts in `bytes`, and returns where they are.
pub(crate) fn decrypt(bytes: &mut [u8], most: usize) -> Vec<Font> {
    let (mut fonts, mut from, mut last_end) = (Vec::new(), 0, 0);
    while fonts.len() < most
        && let Some(offset) = memmem::find(&bytes[from..], START)
    {
        from += offset + START.len();
        from += bytes[from..].iter().take(2).take_while(|byte| b"\r\n".contains(byte)).count();
        if let Some(length) = length_of_font(&bytes[from..]) {
            let font = &mut bytes[from..from + length];
            run(font, FONT_KEY, Cipher::decrypt);
            run_on_outlines(font, Cipher::decrypt);
            fonts.push(Font { gap: from - last_end, length });
            from += length;
            last_end = from;
        }
    }
    fonts
}

/// The length of the encrypted font at the start of `bytes`, if there is one and it ends properly.
fn length_of_font(bytes: &[u8]) -> Option<usize> {
    let mut cipher = Cipher(FONT_KEY);
    // No font reaches into the next, which keeps the search linear.
    let bytes = &bytes[..memmem::find(bytes, START).unwrap_or(bytes.len())];
    let mut plain = Vec::new();
    for &byte in bytes {
        plain.push(cipher.decrypt(byte));
        if plain.len() == OPENING {
            memmem::find(&plain, b"/Private")?;
        } else if plain.ends_with(END) {
            return Some(plain.len());
        }
    }
    None
}

/// Undoes [`decrypt`].
pub(crate) fn encrypt(mut bytes: &mut [u8], fonts: &[Font]) -> Option<()> {
    for font in fonts {
        bytes.split_off_mut(..font.gap)?;
        let font = bytes.split_off_mut(..font.length)?;
        run_on_outlines(font, Cipher::encrypt);
        run(font, FONT_KEY, Cipher::encrypt);
    }
    Some(())
}
