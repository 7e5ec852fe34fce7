//! The search for one series' plan. It has three steps: base plans, offers and refinement. The
//! order of decoding is settled for all series between those steps.

use super::arithmetic;
use super::effort::{Effort, Purpose};
use super::profile::Profile;
use super::sample::Sample;
use super::screen::{Offer, Screen};
use crate::column::Role;
use crate::model::Spares;
use crate::plan::{Anchor, Feature, History, Plan, Predictor, Term, View};
use crate::schema::Schema;
use crate::series::{Kind, Series};
use crate::types::POWERS;

/// A shorter series cannot repay the description of a predictor.
const SHORTEST: usize = 12;

/// A plan, and its estimated cost in bits.
pub(super) struct Costed {
    pub(super) plan: Plan,
    pub(super) bits: f64,
}

/// What the searches for all the series share.
pub(super) struct Search<'a> {
    schema: &'a Schema<'a>,
    all: &'a [Series],
    profiles: Vec<Profile>,
    effort: Effort,
    spares: &'a Spares,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        schema: &'a Schema,
        all: &'a [Series],
        effort: Effort,
        spares: &'a Spares,
    ) -> Self {
        let search = Self { schema, all, profiles: Vec::new(), effort, spares };
        let profile = |index| {
            Profile::new(
                &search.sample(index, Purpose::Screen),
                &search.sample(index, Purpose::SparseKeys),
            )
        };
        Self { profiles: (0..all.len()).map(profile).collect(), ..search }
    }

    fn sample(&self, index: usize, purpose: Purpose) -> Sample<'a> {
        let length = self.effort.sample_length(purpose, self.all[index].len());
        Sample::new(self.all, index, length, if purpose == Purpose::SparseKeys { 2 } else { 4 })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub(super) search: &'a Search<'a>,
    pub(super) index: usize,
}

impl<'a> Target<'a> {
    fn series(self) -> &'a Series {
        &self.search.all[self.index]
    }

    fn sample(self, purpose: Purpose) -> Sample<'a> {
        self.search.sample(self.index, purpose)
    }

    /// A function that estimates the cost of a plan.
    fn trial(self, purpose: Purpose) -> impl FnMut(Plan) -> Costed {
        let Search { schema, all, effort, spares, .. } = *self.search;
        let (mut sample, units) =
            (self.sample(purpose), schema.units(&schema.parts[self.index], all));
        move |plan| Costed { bits: sample.cost(&plan, &units, effort, spares), plan }
    }

    fn least_gain(self) -> f64 {
        self.search.effort.least_gain(self.series().len())
    }

    /// Whether the series still costs enough under this plan to be worth more searching.
    fn can_gain(self, costed: &Costed) -> bool {
        self.series().len() >= SHORTEST && costed.bits > 3.0 * self.least_gain()
    }

    /// The series that may predict this one: the nearest, and the first few, which tend to be keys
    /// and times. Nothing predicts the templates, since all else depends on them.
    fn neighbours(self) -> Vec<usize> {
        let (index, all, most) = (self.index, self.search.all, self.search.effort.neighbours());
        let near =
            (1..=2 * most).flat_map(|distance| [index.wrapping_sub(distance), index + distance]);
        // A series that is much shorter says little about most of the values.
        let is_usable = |&other: &usize| {
            index > 0
                && other != index
                && all.get(other).is_some_and(|other| other.len() >= all[index].len() / 8)
        };
        let mut neighbours: Vec<usize> = near.filter(is_usable).take(most).collect();
        let first: Vec<usize> =
            (0..4).filter(|other| is_usable(other) && !neighbours.contains(other)).collect();
        neighbours.extend(first);
        neighbours
    }

    /// The best plan that uses no other series, and any better ones that have terms.
    pub(super) fn bases(self) -> (Costed, Vec<Costed>) {
        let (is_ids, mut trial) = (self.series().kind == Kind::Ids, self.trial(Purpose::Trial));
        let values = self.sample(Purpose::Screen).values;
        let repeats = values.windows(2).filter(|pair| pair[0] == pair[1]).count();
        let plan = |anchor, guesses_above| Plan { anchor, guesses_above, ..Plan::default() };
        let (often_repeats, mostly_repeats) =
            (repeats * 6 > values.len(), repeats * 10 > values.len() * 9);
        let mut best = trial(plan(Anchor::Zero, often_repeats));
        let others = [
            (plan(if is_ids { Anchor::Newest } else { Anchor::Above }, often_repeats), true),
            (plan(Anchor::Zero, false), often_repeats && !mostly_repeats),
        ];
        for (plan, _) in others.into_iter().filter(|&(_, may_win)| may_win) {
            keep_better(&mut best, trial(plan));
        }
        if is_ids || !self.can_gain(&best) {
            return (best, Vec::new());
        }
        let operands: Vec<Term> =
            self.neighbours().into_iter().filter_map(|other| self.operand(other)).collect();
        let sample = Sample::new(self.search.all, self.index, arithmetic::SAMPLE, 4);
        let formulas = arithmetic::formulas(&sample, &operands)
            .into_iter()
            .take(self.search.effort.trials() / 2);
        // A formula constrains the order of decoding, so it must save at least a tenth.
        let formulas =
            formulas.map(trial).filter(|formula| formula.bits < best.bits * 0.9).collect();
        (best, formulas)
    }

    /// The series `other` as a term that counts in the same units as this one.
    fn operand(self, other: usize) -> Option<Term> {
        let schema = self.search.schema;
        let [part, source] = [self.index, other].map(|series| &schema.parts[series]);
        if source.role != part.role || part.role == Role::Prefixes {
            return None;
        }
        let [scale, source_scale] = [part, source].map(|part| schema.columns[part.column].scale);
        let factor = POWERS[usize::from(scale.checked_sub(source_scale)?)] as i64;
        Some(Term { series: other, shift: 0, factor })
    }

    fn is_sparse(self, predictor: &Predictor) -> bool {
        let is_sparse = |series: usize| self.search.profiles[series].is_sparse;
        let uses = |feature: &Feature| feature.view == View::Value(0) && is_sparse(feature.series);
        predictor.features.iter().any(uses)
            || predictor.history == History::Value && is_sparse(self.index)
    }

    /// The predictors of one feature that promise a gain, the best first.
    pub(super) fn offers(self, base: &Costed) -> Vec<Offer> {
        if !self.can_gain(base) {
            return Vec::new();
        }
        let features = |series: usize| {
            self.search.profiles[series].views.iter().map(move |&view| Feature { series, view })
        };
        let others = self
            .neighbours()
            .into_iter()
            .flat_map(features)
            .map(|feature| Predictor { features: vec![feature], ..Predictor::default() });
        let own =
            History::ALL[1..].iter().map(|&history| Predictor { history, ..Predictor::default() });
        let (mut sparse, mut dense): (Vec<_>, Vec<_>) =
            own.chain(others).partition(|predictor| self.is_sparse(predictor));
        dense.extend(sparse.drain(sparse.len().min(self.search.effort.neighbours() / 4)..));
        let mut offers = Vec::new();
        for (purpose, predictors) in [(Purpose::Screen, dense), (Purpose::SparseKeys, sparse)] {
            if !predictors.is_empty() {
                offers.extend(
                    Screen::new(self.sample(purpose), &base.plan)
                        .shortlist(predictors.into_iter(), self.least_gain()),
                );
            }
        }
        Offer::sort(&mut offers);
        offers
    }

    /// Adds offers that combine the best predictor with each of the next ones, and then extends the
    /// best pair in the same way.
    fn add_joint_offers(self, offers: &mut Vec<Offer>, plan: &Plan, purpose: Purpose) {
        let trials = self.search.effort.trials();
        let singles = offers
            [..offers.len().min(if purpose == Purpose::Screen { 2 * trials } else { trials + 1 })]
            .to_vec();
        let mut screen = Screen::new(self.sample(purpose), plan);
        let mut leaders = singles[..singles.len().min(trials.div_ceil(8))].to_vec();
        for _ in 0..2 {
            let known = offers.len();
            for leader in &leaders {
                let unions =
                    singles.iter().filter_map(|other| leader.predictor.with(&other.predictor));
                let is_new =
                    |union: &Predictor| offers.iter().all(|other| other.predictor != *union);
                let better = screen.shortlist(unions.filter(is_new), leader.gains.best());
                offers.extend(better.into_iter().take(trials.div_ceil(4)));
            }
            leaders = Vec::from_iter(offers.get(known).cloned());
        }
        Offer::sort(offers);
    }

    /// Adds predictors to a plan for as long as they pay.
    pub(super) fn refine(self, mut best: Costed, mut offers: Vec<Offer>) -> Plan {
        let (effort, base) = (self.search.effort, best.plan.clone());
        let Some(first) = offers.first() else { return base };
        let mut leaders =
            offers.iter().take_while(|offer| offer.gains.best() * 1.5 > first.gains.best());
        let is_sparse = leaders.any(|offer| self.is_sparse(&offer.predictor));
        let [screening, trying] =
            if is_sparse { [Purpose::SparseKeys; 2] } else { [Purpose::Screen, Purpose::Trial] };
        if offers.len() > 1 {
            self.add_joint_offers(&mut offers, &base, screening);
        }
        let mut trial = self.trial(trying);
        if is_sparse {
            best = trial(base.clone());
        }
        // The first two offers are each tried alone. The others are then tried as additions to the
        // best plan so far. At the best effort, the first two are tried again in that way.
        let again = if effort == Effort::Best { 2 } else { 0 };
        let turns = offers
            .iter()
            .take(effort.trials() - usize::from(is_sparse))
            .chain(offers.iter().take(again));
        for (turn, offer) in turns.enumerate() {
            let start = if turn < 2 { base.clone() } else { best.plan.clone() };
            if start.predictors.len() < effort.predictors() && self.can_gain(&best) {
                uses(&start, offer, effort)
                    .into_iter()
                    .for_each(|plan| keep_better(&mut best, trial(plan)));
            }
        }
        // The guess and the anchor that were best without predictors may no longer help, so try
        // dropping them.
        if !best.plan.predictors.is_empty() && best.plan.guesses_above {
            let plan = Plan { guesses_above: false, ..best.plan.clone() };
            keep_better(&mut best, trial(plan));
        }
        if !best.plan.predictors.is_empty()
            && matches!(best.plan.anchor, Anchor::Above | Anchor::Newest)
            && best.plan.terms.is_empty()
        {
            let plan = Plan { anchor: Anchor::Zero, ..best.plan.clone() };
            keep_better(&mut best, trial(plan));
        }
        best.plan
    }
}

fn keep_better(best: &mut Costed, other: Costed) {
    if other.bits < best.bits {
        *best = other;
    }
}

/// The promising ways of adding an offer to a plan: as its anchor, as a guess, or as a context.
fn uses(start: &Plan, Offer { predictor, gains }: &Offer, effort: Effort) -> Vec<Plan> {
    let close = gains.best() * if effort == Effort::Best { 0.25 } else { 0.8 };
    let with = |guesses: bool| {
        let mut plan = start.clone();
        plan.predictors.push(Predictor { guesses, ..predictor.clone() });
        plan
    };
    let mut plans = Vec::new();
    if gains.as_anchor > close && start.anchor != Anchor::Keyed {
        let mut plan = Plan { anchor: Anchor::Keyed, guesses_above: false, ..with(false) };
        plan.predictors.rotate_right(1);
        plans.push(plan);
    }
    plans.extend((gains.as_guess > close).then(|| with(true)));
    plans.extend(
        (gains.as_context > close && (effort == Effort::Best || gains.as_guess <= close))
            .then(|| with(false)),
    );
    plans
}
