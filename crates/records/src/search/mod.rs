//! Chooses a plan for each series.
//!
//! Two series that predict each other can use that in only one direction. So all the offers are
//! weighed first, and granted from the largest gain down as long as they close no circle. That fixes an
//! order. Then each series tries the best of the predictors that come before it, with the real coder.
//! A series looks at a fixed number of neighbours, so the time is linear in the number of columns.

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

/// This many of a series' offers have a say in the order.
const RANKED_OFFERS: u8 = 6;

/// What one series could do.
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

/// Gives each series the best of its formulas that closes no circle.
///
/// Any of three numbers can be the sum of the others. The formula goes to the one that would cost the
/// most without it, even with a predictor.
fn grant_formulas(choices: &mut [Choice], graph: &mut Graph) {
    let mut ranked = Vec::new();
    for (index, Choice { base, formulas, offers }) in choices.iter_mut().enumerate() {
        // The formula's own differences may be predicted too, so an offer does not count in full.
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
        // A series' later offers mostly repeat what its first ones tell.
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
