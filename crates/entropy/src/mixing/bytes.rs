//! Codes a run's byte as the decisions on its path down the tree.

use simd::Simd;

use super::mixer::{Evidence, Mixer, Settings, log_odds};
use super::past::{CLASS_COUNT, LEVELS, Past, hash_pair};
use crate::range::RangeCoder;
use crate::tree::{Node, Tree};

/// These are empirical. The decays give each counter one memory of 4 to 60 visits and one of 60 to
/// 1,000. The initial weights add up to about 1.4, so that the first probabilities are near the
/// mean of the inputs.
const SETTINGS: Settings = Settings {
    decay: [0.75, 0.983, 0.75, 0.99, 0.983, 0.999, 0.83, 0.995],
    first_weights: [
        [0.13, 0.02, 0.2, 0.08, 0.12, 0.04, 0.1, 0.11],
        [0.11, 0.16, 0.03, 0.09, 0.07, 0.02, 0.06, 0.03],
    ],
    rates: [0.45, 0.3, 0.13, 0.3],
};

/// The counters for each value of the previous byte form a row, and rows are this far apart. Text
/// has fewer forks than this, and an odd stride spreads the rows over the cache's sets.
const ROW_STRIDE: usize = 131;
/// The previous run's byte can be outside a fork, in its left subtree or in its right subtree.
const SIDES: usize = 3;

pub(super) struct ByteModel {
    tree: Tree,
    mixer: Mixer,
    path: [Node; 256],
}

impl ByteModel {
    pub(super) fn new(tree: Tree) -> Self {
        Self { path: [tree.root; _], tree, mixer: Mixer::new(SETTINGS) }
    }

    /// Codes `byte`, and also returns the nodes passed after the root.
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        simd: impl Simd,
        coder: &mut impl RangeCoder,
        past: &Past,
        byte: u8,
    ) -> (u8, &[Node]) {
        let [last, second_last] = past.bytes;
        let pair = hash_pair(last, second_last);
        let (ages, lengths) = (past.age_trend.level(LEVELS), past.length_trend.level(LEVELS));
        let last_length = past.length_class.min(3);
        let annealing = Mixer::annealing(past.runs());
        let (mut node, mut depth, mut holds_last) = (self.tree.root, 0, past.runs() > 0);
        while let Some(pivot) = node.pivot() {
            let fork = usize::from(pivot);
            let [left, right] = self.tree.children[fork];
            for next in [left.index() % 256, right.index() % 256] {
                self.mixer.prefetch_counters([last * ROW_STRIDE + next, pair + next]);
            }
            let holds = [holds_last & (last < fork), holds_last & (last >= fork)];
            let last_leaf = Node::leaf(last as u8);
            let turns_right = if holds_last & ((left == last_leaf) | (right == last_leaf)) {
                holds[0]
            } else {
                let side_of_last = usize::from(holds[0]) + 2 * usize::from(holds[1]);
                let (left_age, right_age) = (past.age(left, holds[0]), past.age(right, holds[1]));
                let evidence = Evidence {
                    direct: log_odds(
                        simd,
                        past.counts(simd, left, holds[0]),
                        past.counts(simd, right, holds[1]),
                    ),
                    counters: [
                        last * ROW_STRIDE + fork,
                        pair + fork,
                        ((left_age * CLASS_COUNT + right_age) * SIDES + side_of_last) * LEVELS
                            + ages,
                        (last_length * SIDES + side_of_last) * 256 + fork,
                    ],
                    sets: [
                        fork,
                        left_age.min(right_age) * SIDES + side_of_last,
                        (ages * LEVELS + lengths) * SIDES + side_of_last,
                    ],
                };
                self.mixer.code(simd, coder, evidence, annealing, byte >= pivot)
            };
            (node, holds_last) =
                std::hint::select_unpredictable(turns_right, (right, holds[1]), (left, holds[0]));
            self.path[depth % 256] = node;
            depth += 1;
        }
        (node.0 as u8, &self.path[..depth])
    }
}
