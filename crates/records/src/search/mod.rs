//! Chooses a plan for each series.
//!
//! If two series predict each other, only one direction can be used, because one of them must be
//! decoded first. So the gain of every candidate predictor, called an offer, is estimated first.
//! Offers are then accepted from the largest gain down, unless they would create a cycle. That
//! fixes the order of decoding. Then each series uses the real coder to try its best predictors
//! among the series that come before it. A series considers a fixed number of neighbours, so the
//! time is linear in the number of columns.

mod arithmetic;
mod effort;
mod graph;
mod profile;
mod sample;
mod screen;
mod target;

use blocks::Pool;

use crate::model::Spares;
use crate::plan::Plan;
use crate::schema::Schema;
use crate::series::Series;
pub use effort::Effort;
use graph::Graph;
use screen::Offer;
use target::{Costed, Search, Target};

/// Only this many of a series' best offers influence the order of decoding.
const RANKED_OFFERS: u8 = 6;

/// The candidate plans and predictors for one series.
struct Choice {
    /// Its best plan with no predictors.
    base: Costed,
    /// Better plans, which have terms.
    formulas: Vec<Costed>,
    offers: Vec<Offer>,
}

/// The plans for `all` the series of a block.
pub(crate) fn plans(
    schema: &Schema,
    all: &[Series],
    effort: Effort,
    spares: &Spares,
    pool: &Pool,
) -> Vec<Plan> {
    let search = &Search::new(schema, all, effort, spares);
    let target = |index| Target { search, index };
    // Every series comes after the templates.
    let sources =
        |index: usize| schema.parts[index].sources().chain((index > 0).then_some(0)).collect();
    let mut graph = Graph::new((0..all.len()).map(sources).collect());

    let mut choices = pool.map(0..all.len(), |index| {
        let (base, formulas) = target(index).bases();
        Choice { offers: target(index).offers(&base), base, formulas }
    });
    grant_formulas(&mut choices, &mut graph);
    let with_terms =
        choices.iter_mut().enumerate().filter(|(_, choice)| !choice.base.plan.terms.is_empty());
    pool.for_each(with_terms, |_, (index, choice)| {
        choice.offers = target(index).offers(&choice.base)
    });
    grant_offers(&choices, &mut graph);
    let ranks = graph.ranks();
    pool.map(choices.into_iter().enumerate(), |(index, Choice { base, mut offers, .. })| {
        offers.retain(|offer| {
            offer.predictor.features.iter().all(|feature| ranks[feature.series] < ranks[index])
        });
        target(index).refine(base, offers)
    })
}

/// Gives each series the best of its formulas that creates no cycle.
///
/// If one series is the sum of two others, any of the three can be computed from the other two. The
/// formula goes to the one that would cost the most without it, even with a predictor.
fn grant_formulas(choices: &mut [Choice], graph: &mut Graph) {
    let mut ranked = Vec::new();
    for (index, Choice { base, formulas, offers }) in choices.iter_mut().enumerate() {
        // What a formula leaves may be predicted too, so only part of the best offer's gain counts
        // against the formula.
        let otherwise = base.bits
            - 0.75 * offers.first().map_or(0.0, |offer| offer.gains.best().min(base.bits));
        ranked.extend(formulas.drain(..).map(|formula| (otherwise - formula.bits, index, formula)));
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, index, formula) in ranked.into_iter().take_while(|&(gain, ..)| gain > 0.0) {
        if choices[index].base.plan.terms.is_empty() && graph.try_add(index, formula.plan.sources())
        {
            choices[index].base = formula;
        }
    }
}

fn grant_offers(choices: &[Choice], graph: &mut Graph) {
    let mut edges = Vec::new();
    for (index, Choice { offers, .. }) in choices.iter().enumerate() {
        // A series' later offers mostly carry the same information as its first ones, so they get
        // less weight.
        let weigh = |(offer, rank): (&Offer, u8)| offer.gains.best() / f64::from(rank);
        edges.extend(
            offers.iter().zip(1..=RANKED_OFFERS).map(|ranked| (weigh(ranked), index, ranked.0)),
        );
    }
    edges.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, index, offer) in edges {
        graph.try_add(index, offer.predictor.features.iter().map(|feature| feature.series));
    }
}
