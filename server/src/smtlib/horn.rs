//! Horn clauses over integers and truth values, for a solver that looks for invariants.

use setspec_logic::Term;

use super::script::Writer;
use super::{Written, call, chain};

const PREDICATE: &str = "reachable";

/// From a reachable state, or from none, the conditions lead to a reachable state, or else cannot hold.
pub struct Clause {
    pub from: Option<Vec<Term>>,
    pub conditions: Vec<Term>,
    pub to: Option<Vec<Term>>,
}

/// `state` is any state. The error is a plain clause.
pub fn script(state: &[Term], clauses: &[Clause]) -> Written {
    let sorts = state.iter().map(|own| Writer::default().sort(own.sort())).collect::<Result<Vec<_>, _>>()?;
    let head = format!("(set-logic HORN)\n(declare-fun {PREDICATE} ({}) Bool)", sorts.join(" "));
    Ok([Ok(head)].into_iter().chain(clauses.iter().map(assertion)).collect::<Result<Vec<_>, _>>()?.join("\n"))
}

fn assertion(Clause { from, conditions, to }: &Clause) -> Written {
    let mut writer = Writer::default();
    let mut written = |terms: &[Term]| terms.iter().map(|own| writer.term(own)).collect::<Result<Vec<_>, _>>();
    let mut premises = written(conditions)?;
    let mut reachable =
        |state| written(state).map(|own| if own.is_empty() { PREDICATE.to_owned() } else { call(PREDICATE, own) });
    premises.extend(from.as_deref().map(&mut reachable).transpose()?);
    let conclusion = to.as_deref().map_or(Ok("false".to_owned()), reachable)?;
    premises.append(&mut writer.axioms);
    let mut variables = Vec::new();
    for (term, symbol) in std::mem::take(&mut writer.constants) {
        variables.push(call(&symbol, [writer.sort(term.sort())?]));
    }
    if writer.uses.sets || writer.uses.datatypes || writer.uses.given_types {
        return Err("it has more than integers and truth values".to_owned());
    }
    let rule = call("=>", [chain("and", "true", premises), conclusion]);
    Ok(call(
        "assert",
        [if variables.is_empty() { rule } else { call("forall", [format!("({})", variables.join(" ")), rule]) }],
    ))
}
