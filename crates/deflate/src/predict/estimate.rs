//! Finds the settings that best predict a stream, by trying them on its first tokens.

use super::chains::Chains;
use super::matcher::Matcher;
use super::settings::Setting::{self, *};
use super::settings::Settings;
use crate::format::{Block, LONGEST_MATCH, WINDOW};

/// How many tokens a trial predicts.
const SAMPLE: usize = 12 << 10;
/// The budget for trials, counted in predicted tokens. It starts at `FIRST_CREDIT`, and grows by
/// `CREDIT_PER_TOKEN` for each token that is sampled. Without it, an archive from an unknown
/// encoder would have every setting tried on every member.
const FIRST_CREDIT: usize = 48 * SAMPLE;
const CREDIT_PER_TOKEN: usize = 2;

/// Values that common encoders use.
const ALTERNATIVES: &[(Setting, &[usize])] = &[
    (HashBits, &[15, 16, 14, 12]),
    (Reach, &[Settings::zlib_reach(15), WINDOW]),
    (Far, &[4096, 8191, WINDOW]),
    (Unmatched, &[0, 1]),
    (Inserted, &[0, 4, 6, 16, 32, LONGEST_MATCH]),
    (Trailing, &[0, 1, 2]),
    (Lazy, &[0, 8, 16, 32, 128, 258]),
    (Good, &[4, 8, 32, 258]),
    (Nice, &[16, 32, 64, 128, 258]),
    (Chain, &[1, 2, 4, 8, 16, 32, 64, 128, 256, 1024]),
];

/// Settings, and how they did on a sample.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    pub(crate) settings: Settings,
    misses: usize,
    tokens: usize,
}

/// Neighbouring streams tend to come from one encoder, so this starts from its last answer.
pub(crate) struct Estimator {
    previous: Estimate,
    credit: usize,
}

struct Trials<'a> {
    chains: &'a mut Chains,
    blocks: &'a [Block],
    content: &'a [u8],
    history: usize,
    best: Estimate,
    spent: usize,
}

impl Estimator {
    pub(crate) fn new() -> Self {
        Self {
            previous: Estimate { settings: Settings::DEFAULT, misses: 0, tokens: 0 },
            credit: FIRST_CREDIT,
        }
    }

    /// `blocks` stand for the bytes of `content` that follow its first `history`.
    pub(crate) fn estimate(
        &mut self,
        chains: &mut Chains,
        blocks: impl Iterator<Item = Block>,
        content: &[u8],
        history: usize,
    ) -> Estimate {
        let mut tokens = 0;
        let blocks = Vec::from_iter(blocks.take(SAMPLE).map_while(|mut block| {
            (tokens < SAMPLE).then(|| {
                block.tokens.truncate(SAMPLE - tokens);
                tokens += block.tokens.len();
                block
            })
        }));
        let best = Estimate { misses: usize::MAX, tokens, ..self.previous };
        let mut trials = Trials { chains, blocks: &blocks, content, history, best, spent: 0 };
        trials.attempt(best.settings, usize::MAX);
        self.credit += CREDIT_PER_TOKEN * tokens;
        let expected = self.previous.pace(tokens);
        let is_other_encoder = trials.best.misses as u64 > expected + expected / 2 + 16;
        if is_other_encoder || trials.best.misses > 0 && self.credit >= FIRST_CREDIT / 2 {
            trials.search();
            self.credit = self.credit.saturating_sub(trials.spent);
        }
        self.previous = trials.best;
        trials.best
    }
}

impl Trials<'_> {
    fn search(&mut self) {
        // Look for settings with no misses first. That costs little, because wrong ones soon
        // mispredict a token.
        let presets = self.presets();
        for allowed in [0, usize::MAX] {
            presets.iter().for_each(|&settings| self.improve(settings, allowed));
        }
        for bits in 9..15 {
            self.improve(self.best.settings.with(Reach, Settings::zlib_reach(bits)), 0);
        }
        for bits in 8..16 {
            self.improve(self.best.settings.with(HashBits, bits), 0);
        }
        for &(setting, values) in ALTERNATIVES {
            for &value in values {
                self.improve(self.best.settings.with(setting, value), usize::MAX);
            }
        }
    }

    /// zlib's levels, adapted to the shortest and the farthest match in the sample.
    fn presets(&self) -> Vec<Settings> {
        let matches =
            self.blocks.iter().flat_map(|block| &block.tokens).filter(|t| !t.is_literal());
        let shortest = matches.clone().map(|token| token.length()).min();
        let farthest = matches.map(|token| token.distance()).max().unwrap_or(0);
        let levels = [6, 9, 1, 5, 4, 7, 8, 2, 3].map(Settings::zlib);
        let mut presets = levels.to_vec();
        match shortest {
            // zlib's strategies for runs only, and for Huffman codes only.
            _ if farthest <= 1 => {
                let runs = Settings::DEFAULT.with(Lazy, 0).with(Reach, 1).with(Unmatched, 0);
                presets.splice(..0, [runs, Settings::DEFAULT.with(Chain, 0)]);
            }
            None | Some(3) => {}
            // Either zlib's strategy for filtered data, or an encoder that hashes four bytes.
            Some(shortest) => presets.extend(levels.map(|level| match shortest {
                6.. => level.with(Shortest, 6).with(Far, WINDOW),
                _ => level.with(Shortest, 4).with(Hashed, 4).with(HashBits, 16),
            })),
        }
        let reach = (9..15).map(Settings::zlib_reach).find(|&reach| reach >= farthest);
        if let Some(reach) = reach.filter(|&reach| reach < self.content.len() / 2) {
            presets.extend(presets.clone().iter().map(|preset| preset.with(Reach, reach)));
        }
        presets
    }

    fn improve(&mut self, settings: Settings, allowed: usize) {
        if self.best.misses > 0 && settings != self.best.settings && settings.is_valid() {
            self.attempt(settings, allowed.min(self.best.misses - 1));
        }
    }

    /// Takes `settings` as the best if they miss at most `allowed` tokens.
    fn attempt(&mut self, settings: Settings, allowed: usize) {
        let mut matcher = Matcher::new(self.chains, settings, self.content, self.history);
        let (mut misses, mut seen) = (0, 0);
        self.spent += self.content.len().min(4096) / 16;
        for block in self.blocks {
            if block.tokens.is_empty() {
                matcher.skip(block.length);
            }
            for &token in &block.tokens {
                misses += usize::from(matcher.predict() != token);
                matcher.advance(token);
                (seen, self.spent) = (seen + 1, self.spent + 1);
                // Give up on a trial whose rate of misses is far above that of the best settings.
                let is_hopeless = || misses as u64 > 32 + self.best.pace(seen) * 5 / 4;
                if misses > allowed || seen % 256 == 0 && allowed < usize::MAX && is_hopeless() {
                    return;
                }
            }
        }
        self.best = Estimate { settings, misses, ..self.best };
    }
}

impl Estimate {
    /// The misses to be expected in `seen` tokens.
    pub(crate) fn pace(&self, seen: usize) -> u64 {
        self.misses as u64 * seen as u64 / self.tokens.max(1) as u64
    }
}
