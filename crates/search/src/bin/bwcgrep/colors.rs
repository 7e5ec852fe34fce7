//! Highlighting, with the escape sequences and the `GREP_COLORS` variable of GNU grep.

use std::io::{self, Write};

/// The parameters of a terminal's "select graphic rendition" sequence. Empty means no colour.
#[derive(Clone, Default)]
pub(crate) struct Color(String);

impl Color {
    pub(crate) fn is_plain(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(crate) fn write(&self, output: &mut impl Write, text: &[u8]) -> io::Result<()> {
        if self.is_plain() {
            return output.write_all(text);
        }
        write!(output, "\x1b[{}m\x1b[K", self.0)?;
        output.write_all(text)?;
        output.write_all(b"\x1b[m\x1b[K")
    }
}

#[derive(Default)]
pub(crate) struct Colors {
    pub(crate) selected_match: Color,
    pub(crate) context_match: Color,
    pub(crate) file_name: Color,
    pub(crate) line_number: Color,
    pub(crate) byte_offset: Color,
    pub(crate) separator: Color,
}

impl Colors {
    /// The default colours, changed by `settings` such as `ms=04:fn=`.
    pub(crate) fn new(settings: &str) -> Self {
        let mut colors = Self::default();
        let settings = "mt=01;31:fn=35:ln=32:bn=32:se=36".split(':').chain(settings.split(':'));
        for (name, value) in settings.filter_map(|setting| setting.split_once('=')) {
            if !value.bytes().all(|byte| byte.is_ascii_digit() || byte == b';') {
                break;
            }
            let color = Color(value.to_owned());
            match name {
                "mt" => (colors.selected_match, colors.context_match) = (color.clone(), color),
                "ms" => colors.selected_match = color,
                "mc" => colors.context_match = color,
                "fn" => colors.file_name = color,
                "ln" => colors.line_number = color,
                "bn" => colors.byte_offset = color,
                "se" => colors.separator = color,
                _ => {}
            }
        }
        colors
    }
}
