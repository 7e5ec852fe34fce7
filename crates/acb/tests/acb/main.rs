//! ACB against the thesis's examples, a naive implementation, frozen samples and bad data.

mod command;
mod method;
mod naive;
mod stream;

use acb::{Acb, Choice, Coder, Form};

/// The default options, after `change`.
fn with(change: impl FnOnce(&mut Acb)) -> Acb {
    let mut options = Acb::default();
    change(&mut options);
    options
}

/// Every form with every coder.
fn variants() -> impl Iterator<Item = Acb> {
    let variant = |form, coder| with(|options| (options.form, options.coder) = (form, coder));
    Form::ALL
        .iter()
        .flat_map(move |&form| Coder::ALL.iter().map(move |&coder| variant(form, coder)))
}
