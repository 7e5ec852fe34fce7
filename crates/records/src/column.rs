//! The description of a column: how its entries are kept, and the series that it is made of.

use codec::Result;
use codec::range::RangeCoder;

use crate::budget::{self, Budget};
use crate::header::{Header, Item, out_of_range};
use crate::plan::Plan;
use crate::series::{Kind, Series};
use crate::types::{Form, MAX_SCALE};

/// How a column's entries are kept. An entry is a distinct field if the column has ids, and otherwise
/// any field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Storage {
    /// As a form and its numbers.
    #[default]
    Numbers,
    /// In the stream of strings.
    Text,
    /// By the coder of random identifiers.
    Identifiers,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Variant<'a> {
    pub(crate) form: Form<'a>,
    /// For the high and the low numbers of this form, a unit that they are all multiples of.
    pub(crate) units: [u64; 2],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Column<'a> {
    pub(crate) storage: Storage,
    pub(crate) has_ids: bool,
    /// The numbers are in fixed point, with this many decimal places.
    pub(crate) scale: u8,
    pub(crate) variants: Vec<Variant<'a>>,
    /// Whether the strings are front-coded: each states how many leading bytes it shares with the
    /// one before.
    pub(crate) shares_prefixes: bool,
    /// A column whose fields are copied into this one's strings.
    pub(crate) source: Option<usize>,
    /// The bytes that its strings take, in the stream of strings or among the coded data.
    pub(crate) size: usize,
}

/// What a series holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Templates,
    Ids,
    Prefixes,
    Forms,
    High,
    Low,
}

impl Role {
    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Templates | Self::Ids | Self::Forms => Kind::Ids,
            Self::Prefixes | Self::High | Self::Low => Kind::Numbers,
        }
    }

    /// Which of a field's numbers the series holds: 0 for the high one, and 1 for the low one.
    pub(crate) fn number(self) -> Option<usize> {
        [Self::High, Self::Low].iter().position(|&role| role == self)
    }
}

/// A series' place in the table, and its coding.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) role: Role,
    /// The index of its column. It is 0 for the series of templates, which belongs to no column.
    pub(crate) column: usize,
    /// The series that says which records this one has values for: its column's forms, or else its ids.
    pub(crate) parent: Option<usize>,
    pub(crate) plan: Plan,
    /// The bytes that it takes among the coded data.
    pub(crate) size: usize,
}

impl Column<'_> {
    /// Appends the series of the column `index`.
    pub(crate) fn add_parts(&self, index: usize, parts: &mut Vec<Part>) {
        let numbers =
            self.variants.iter().map(|variant| variant.form.numbers(self.scale)).max().unwrap_or(0);
        let roles = [
            (Role::Ids, self.has_ids),
            (Role::Prefixes, self.shares_prefixes),
            (Role::Forms, self.variants.len() > 1),
            (Role::High, numbers > 0),
            (Role::Low, numbers > 1),
        ];
        let mut parent = None;
        for (role, _) in roles.into_iter().filter(|&(_, exists)| exists) {
            parts.push(Part { column: index, parent, ..Part::new(role) });
            if role.kind() == Kind::Ids {
                parent = Some(parts.len() - 1);
            }
        }
    }

    pub(crate) fn code(
        &mut self,
        header: &mut Header<impl RangeCoder>,
        index: usize,
        count: usize,
        budget: &Budget,
    ) -> Result<()> {
        self.storage = header.one_of(
            Item::Type,
            self.storage,
            &[Storage::Numbers, Storage::Text, Storage::Identifiers],
        )?;
        if self.storage != Storage::Numbers {
            self.has_ids = header.flag(Item::TextHasIds, self.has_ids)?;
            self.shares_prefixes = header.flag(Item::Source, self.shares_prefixes)?;
            if self.storage == Storage::Text && header.flag(Item::Source, self.source.is_some())? {
                self.source =
                    Some(header.near(Item::Operand, self.source.unwrap_or(0), index, count)?);
            }
            self.size = header.at_most(Item::Length, self.size, u32::MAX as usize)?;
            return Ok(());
        }
        self.has_ids = header.flag(Item::HasIds, self.has_ids)?;
        self.scale = header.at_most(Item::Scale, self.scale.into(), MAX_SCALE.into())? as u8;
        let forms =
            1 + header.at_most(Item::Forms, self.variants.len().saturating_sub(1), 1 << 24)?;
        budget.charge(forms, budget::PER_FORM)?;
        self.variants.resize_with(forms, Variant::default);
        for Variant { form, units } in &mut self.variants {
            form.code(header)?;
            for unit in &mut units[..form.numbers(self.scale)] {
                *unit = code_unit(header, *unit)?;
            }
        }
        Ok(())
    }
}

/// Codes a unit as a power of ten times a factor.
fn code_unit(header: &mut Header<impl RangeCoder>, unit: u64) -> Result<u64> {
    let zeros = (1..=18).take_while(|&zeros| unit.is_multiple_of(10u64.pow(zeros))).count();
    let power = 10u64.pow(header.at_most(Item::Zeros, zeros, 18)? as u32);
    let factor = header.number(Item::Unit, (unit / power).wrapping_sub(1)).checked_add(1);
    let unit = factor.and_then(|factor| factor.checked_mul(power));
    unit.filter(|&unit| unit <= i64::MAX as u64).ok_or_else(out_of_range)
}

impl Part {
    pub(crate) fn new(role: Role) -> Self {
        Self { role, column: 0, parent: None, plan: Plan::default(), size: 0 }
    }

    /// Charges the budget for the values of its series, and for its list of rows unless it shares
    /// its column's.
    pub(crate) fn charge(&self, series: &Series, budget: &Budget) -> Result<()> {
        budget.charge(
            series.len(),
            series.values.width() + self.parent.map_or(0, |_| budget::PER_INDEX),
        )
    }

    /// The series that have to be decoded first.
    pub(crate) fn sources(&self) -> impl Iterator<Item = usize> {
        self.parent.into_iter().chain(self.plan.sources())
    }
}
