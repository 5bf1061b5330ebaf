//! A shortcut to models with large arrays: an index that a total function lacks takes the image of the nearest index
//! below it, which keeps bounds and order. The result is only a guess until the evaluator has checked it.

use setspec_logic::{Evaluator, Model, Op, Runs, SetValue, Value};

use crate::search::encode::Encoder;
use crate::search::relevance::Relevance;

/// `None` where there is nothing to fill in.
pub(super) fn filled(encoder: &Encoder, relevance: &Relevance, model: &Model) -> Option<Model> {
    let mut filled: Option<Model> = None;
    for claim in encoder.claims.iter().filter(|claim| !claim.is_flat && relevance.holds(claim.holds)) {
        let (Op::Difference, [_, cover]) = (claim.set.op(), claim.set.args()) else { continue };
        let is_domain = *cover.op() == Op::Domain;
        let Some(var) = if is_domain { cover.args().first() } else { Some(cover) }.and_then(|set| set.as_var()) else {
            continue;
        };
        let current = filled.as_ref().unwrap_or(model);
        let Some(missing) = Evaluator::new(current, encoder.budget).set(&claim.set).ok().filter(|set| !set.is_empty())
        else {
            continue;
        };
        let old = current.value(var)?.as_set()?;
        let added = if is_domain { images_for(&missing, old)? } else { missing };
        let value = Value::Set(old.union(&added));
        filled.get_or_insert_with(|| model.clone()).set_value(var.clone(), value);
    }
    filled
}

fn images_for(missing: &SetValue, function: &SetValue) -> Option<SetValue> {
    let one_of = |images: SetValue| images.first_members(1).map(|first| first.into_iter().collect::<SetValue>());
    let fallback = one_of(function.range())?;
    let mut rows = Vec::new();
    for run in missing.runs() {
        let neighbours = [run.first.as_ref().map(|first| first.plus(-1)), run.last.as_ref().map(|last| last.plus(1))];
        let mut images = neighbours
            .into_iter()
            .flatten()
            .map(|index| function.image(&SetValue::singleton(&run.template.with_index(&index))));
        let image = images.find_map(one_of).unwrap_or_else(|| fallback.clone());
        let indices = SetValue::from_rows(vec![(run.template, Runs::between(run.first, run.last))]);
        rows.extend_from_slice(indices.product(&image)?.rows());
    }
    Some(SetValue::from_rows(rows))
}
