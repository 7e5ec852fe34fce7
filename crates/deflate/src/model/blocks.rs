//! Codes a piece of a stream: its settings, its first and last bits, and its blocks.

use codec::range::{Counter, RangeCoder};

use super::headers::HeaderModel;
use super::number::Number;
use super::tokens::TokenModel;
use crate::format::{Block, Coding, LONGEST_STORED, MOST_TOKENS, Token};
use crate::predict::{Matcher, Setting, Settings};

/// The bits that share a byte with the first or the last block of a piece.
#[derive(Clone, Copy, Default)]
pub(crate) struct Edges {
    pub(crate) leading_count: u32,
    pub(crate) leading: u8,
    /// What fills the last byte. Without it, an unfinished byte is no part of the piece.
    pub(crate) padding: Option<u8>,
}

/// The adaptive state for one group of pieces.
pub(crate) struct Model {
    settings: Settings,
    are_settings_new: Counter,
    setting: Number,
    is_padded: Counter,
    /// For the bits that should be zeros.
    spare_bits: Number,
    /// The context of this flag and the next is whether all the content has been coded.
    has_block: [Counter; 2],
    is_final: [Counter; 2],
    is_stored: [Counter; 2],
    is_fixed: Counter,
    is_whole: Counter,
    is_forgetful: Counter,
    stored_lengths: Counts,
    token_counts: Counts,
    tokens: TokenModel,
    headers: HeaderModel,
}

impl Model {
    pub(crate) fn new() -> Box<Self> {
        Box::new(Self {
            settings: Settings::DEFAULT,
            are_settings_new: Counter::EVEN,
            setting: Number::NEW,
            is_padded: Counter::EVEN,
            spare_bits: Number::NEW,
            has_block: [Counter::EVEN; _],
            is_final: [Counter::EVEN; _],
            is_stored: [Counter::EVEN; _],
            is_fixed: Counter::EVEN,
            is_whole: Counter::EVEN,
            is_forgetful: Counter::EVEN,
            stored_lengths: Counts::NEW,
            token_counts: Counts::NEW,
            tokens: TokenModel::new(),
            headers: HeaderModel::NEW,
        })
    }

    pub(crate) fn settings(
        &mut self,
        coder: &mut impl RangeCoder,
        new: Settings,
    ) -> Option<Settings> {
        if self.are_settings_new.code(coder, new != self.settings) {
            for setting in Setting::ALL {
                let value = self.setting.code_near(coder, new[setting], self.settings[setting])?;
                self.settings = self.settings.with(setting, value);
            }
        }
        Some(self.settings).filter(Settings::is_valid)
    }

    pub(crate) fn edges(&mut self, coder: &mut impl RangeCoder, edges: Edges) -> Option<Edges> {
        let leading_count = self.spare_bits.code(coder, edges.leading_count as usize) as u32;
        let leading = self.spare_bits.code(coder, edges.leading.into());
        let is_padded = self.is_padded.code(coder, edges.padding.is_some());
        let padding = edges.padding.unwrap_or(0).into();
        let padding = is_padded.then(|| self.spare_bits.code(coder, padding) as u8);
        let fits = leading_count < 8 && leading >> leading_count == 0;
        fits.then_some(Edges { leading_count, leading: leading as u8, padding })
    }

    /// Codes the blocks that stand for the rest of the matcher's content. The encoder takes them
    /// from `blocks`. Both directions hand each one to `sink`, with its content.
    pub(crate) fn blocks(
        &mut self,
        coder: &mut impl RangeCoder,
        matcher: &mut Matcher,
        mut blocks: impl Iterator<Item = Block>,
        mut sink: impl FnMut(&Block, &[u8]) -> Option<()>,
    ) -> Option<()> {
        let mut previous = None;
        loop {
            let (next, is_done) = (blocks.next(), matcher.remaining() == 0);
            if !self.has_block[usize::from(is_done)].code(coder, next.is_some()) {
                return is_done.then_some(());
            }
            let (mut block, start) = (next.unwrap_or_default(), matcher.position);
            self.block(coder, matcher, &mut block, previous)?;
            sink(&block, &matcher.content[start..matcher.position])?;
            previous = Some(block);
        }
    }

    fn block(
        &mut self,
        coder: &mut impl RangeCoder,
        matcher: &mut Matcher,
        block: &mut Block,
        previous: Option<Block>,
    ) -> Option<()> {
        let (start, is_first) = (matcher.position, previous.is_none());
        let follows_stored =
            previous.as_ref().is_some_and(|block| matches!(block.coding, Coding::Stored { .. }));
        if let Some(open) = previous.filter(|previous| !previous.has_end) {
            (block.coding, block.has_start) = (open.coding, false);
            self.tokens(coder, matcher, block)?;
        } else if let Some(padding) = self.stored_padding(coder, block, follows_stored) {
            let is_rest = block.length == matcher.remaining();
            let length = self.stored_lengths.code(coder, (!is_rest).then_some(block.length));
            let length = length.unwrap_or(matcher.remaining());
            if length > matcher.remaining().min(LONGEST_STORED) {
                return None;
            }
            matcher.skip(length);
            (block.coding, block.has_start, block.has_end) =
                (Coding::Stored { padding }, true, true);
        } else {
            block.has_start = !is_first || self.is_whole.code(coder, block.has_start);
            // A full flush is an empty stored block, after which the encoder starts afresh.
            if follows_stored && self.is_forgetful.code(coder, stands_alone(&block.tokens)) {
                matcher.forget();
            }
            self.tokens(coder, matcher, block)?;
            self.codes(coder, block, &matcher.content[start..])?;
        }
        if block.has_start {
            let is_done = matcher.remaining() == 0;
            block.is_final = self.is_final[usize::from(is_done)].code(coder, block.is_final);
        }
        Some(())
    }

    /// Codes whether the block is a stored one, and if so returns its padding.
    fn stored_padding(
        &mut self,
        coder: &mut impl RangeCoder,
        block: &Block,
        follows_stored: bool,
    ) -> Option<u8> {
        let padding =
            if let Coding::Stored { padding } = block.coding { Some(padding) } else { None };
        let is_stored = self.is_stored[usize::from(follows_stored)].code(coder, padding.is_some());
        is_stored.then(|| self.spare_bits.code(coder, padding.unwrap_or(0).into()) as u8)
    }

    fn tokens<C: RangeCoder>(
        &mut self,
        coder: &mut C,
        matcher: &mut Matcher,
        block: &mut Block,
    ) -> Option<()> {
        let is_rest = block.length == matcher.remaining();
        let count = self.token_counts.code(coder, (!is_rest).then_some(block.tokens.len()));
        let mut coded = 0;
        while count.map_or(matcher.remaining() > 0, |count| coded < count) {
            if matcher.remaining() == 0 || coded == MOST_TOKENS {
                return None;
            } else if C::DECODES {
                block.tokens.push(self.tokens.code(coder, matcher, Token::LITERAL)?);
            } else {
                self.tokens.code(coder, matcher, block.tokens[coded])?;
            }
            coded += 1;
        }
        block.has_end = self.is_whole.code(coder, block.has_end);
        (block.has_end || coded > 0).then_some(())
    }

    fn codes(
        &mut self,
        coder: &mut impl RangeCoder,
        block: &mut Block,
        content: &[u8],
    ) -> Option<()> {
        if !self.is_fixed.code(coder, block.coding == Coding::Fixed) {
            let mut header = match std::mem::take(&mut block.coding) {
                Coding::Dynamic(header) => header,
                _ => Box::default(),
            };
            self.headers.code(coder, &mut header, &block.tokens, content)?;
            block.coding = Coding::Dynamic(header);
        }
        Some(())
    }
}

/// Whether no match copies a byte from before the first token.
fn stands_alone(tokens: &[Token]) -> bool {
    let step =
        |position, token: &Token| (token.distance() <= position).then(|| position + token.length());
    tokens.iter().try_fold(0, step).is_some()
}

/// Codes the sizes of blocks, which encoders tend to repeat.
struct Counts {
    is_rest: Counter,
    is_repeated: Counter,
    count: Number,
    previous: usize,
}

impl Counts {
    const NEW: Self = Self {
        is_rest: Counter::EVEN,
        is_repeated: Counter::EVEN,
        count: Number::NEW,
        previous: 0,
    };

    /// `None` stands for all that is left of the piece.
    fn code(&mut self, coder: &mut impl RangeCoder, count: Option<usize>) -> Option<usize> {
        if self.is_rest.code(coder, count.is_none()) {
            return None;
        } else if !self.is_repeated.code(coder, count == Some(self.previous)) {
            self.previous = self.count.code(coder, count.unwrap_or(0));
        }
        Some(self.previous)
    }
}
