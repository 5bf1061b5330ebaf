//! The same total over other elements: shifted, split by remainder, mapped, or paired.

use setspec_logic::build::{apply, domain, is_function, pair_parts, plus};
use setspec_logic::{Op, Sort, Term, Var, conjuncts};

use super::relatives::Family;
use super::total::Total;
use crate::tactics::asker::Asker;
use crate::tactics::cases::unfolded;
use crate::tactics::laws::Law;
use crate::tactics::terms::{closed_parts, has_part, indices, reindexed, replaced, set_of, subset, times};

const LARGEST_MODULUS: usize = 10;

impl Family {
    /// A sum of totals is one total over pairs.
    pub fn join_fibres(&mut self, asker: &mut Asker, outer: &Total, var: &Var, inner: &Total) {
        let (own, (inner_var, member)) = (Term::var(var), asker.fresh(inner.sort()));
        let pairs = match (inner.domain.op(), inner.domain.args()) {
            (Op::Image, [relation, key]) if *key == Term::singleton(&own) && !relation.mentions(var) => {
                Term::binary(Op::KeepDomain, &outer.domain, relation)
            }
            _ if !inner.domain.mentions(var) => Term::binary(Op::Product, &outer.domain, &inner.domain),
            _ => set_of(&[var.clone(), inner_var], &Term::all([own.is_in(&outer.domain), member.is_in(&inner.domain)])),
        };
        let (pair_var, pair) = asker.fresh(pairs.element_sort());
        let [first, second] = pair_parts(&pair);
        let weight =
            inner.weight.as_ref().map(|_| (pair_var, inner.weight_at(&second).substitute(&[(var.clone(), first)])));
        let whole = outer.with(&asker.simplifier.simplify(&pairs), weight);
        let are_finite = Term::all([outer.is_finite(), whole.is_finite()]);
        self.state(asker, Law::Fibres, &are_finite.implies(&outer.term.equals(&whole.term)));
        self.add(asker, whole);
    }

    /// Where the weight looks only at the image under a function, or at one side of a pair, and no two elements share that.
    pub fn map_elements(&mut self, asker: &mut Asker, total: &Total) {
        let Some((var, weight)) = &total.weight else { return };
        let (own, set) = (Term::var(var), &total.domain);
        let is_view =
            |part: &Term| part.args().last() == Some(&own) && matches!(part.op(), Op::Apply | Op::First | Op::Second);
        let Some(view) = closed_parts(std::slice::from_ref(weight), is_view).pop() else { return };
        let (new, image) = asker.fresh(view.sort());
        let plain = replaced(weight, &[(view.clone(), image.clone())].into_iter().collect());
        let is_looked_up = has_part(&plain, &|part| *part.op() == Op::Apply && part.args().last() == Some(&image));
        if plain.mentions(var) || !is_looked_up {
            return;
        }
        let inverse = |relation: &Term| Term::unary(Op::Inverse, relation);
        let (images, is_one_to_one) = match (view.op(), view.args()) {
            (Op::Apply, [function, _]) if function.as_var().is_some() => {
                let used = Term::binary(Op::KeepDomain, set, function);
                let conditions = [subset(set, &domain(function)), is_function(&used), is_function(&inverse(&used))];
                (Term::binary(Op::Image, function, set), Term::all(conditions))
            }
            (Op::First, _) => (domain(set), is_function(set)),
            (Op::Second, _) => (Term::unary(Op::Range, set), is_function(&inverse(set))),
            _ => return,
        };
        let mapped = total.with(&asker.simplifier.simplify(&images), Some((new, plain)));
        let law = total.is_finite().implies(&Term::all([mapped.is_finite(), total.term.equals(&mapped.term)]));
        self.conditional.push((is_one_to_one, asker.state(Law::Reindexing, &law)));
        self.add(asker, mapped);
    }

    /// A total over the pairs of a function is one over its domain, which is worth knowing beside another such.
    pub fn take_by_key(&mut self, asker: &mut Asker, total: &Total) {
        let Some((keys, _)) =
            total.sort().parts().filter(|_| total.weight.is_some() && total.domain.as_var().is_some())
        else {
            return;
        };
        if self.totals.values().any(|own| own.weight.is_some() && own.sort() == keys) {
            let (var, key) = asker.fresh(keys);
            let weight = total.weight_at(&Term::pair(&key, &apply(&total.domain, &key)));
            let by_key = total.with(&domain(&total.domain), Some((var, weight)));
            let law = total.is_finite().implies(&total.term.equals(&by_key.term));
            self.conditional.push((is_function(&total.domain), asker.state(Law::Reindexing, &law)));
            self.add(asker, by_key);
        }
    }

    pub fn reindex(&mut self, asker: &mut Asker, total: &Total) {
        let (var, element) = asker.fresh(&Sort::Int);
        let (vars, element) = match total.sort() {
            Sort::Int => (vec![var.clone()], element),
            Sort::Pair(parts) if parts.0 == Sort::Int && !parts.1.involves_sets() => {
                let (second, image) = asker.fresh(&parts.1);
                (vec![var.clone(), second], Term::pair(&element, &image))
            }
            _ => return,
        };
        let is_member = unfolded(asker, &element, &total.domain);
        let both = asker.simplifier.simplify(&Term::pair(&is_member, &total.weight_at(&element)));
        let (new, index) = asker.fresh(&Sort::Int);
        let renamed = [std::slice::from_ref(&new), &vars[1..]].concat();
        let mut total_of = |both: &Term| {
            let [is_member, weight] = pair_parts(both);
            let weight = total.weight.as_ref().map(|_| {
                let (var, element) = asker.fresh(total.sort());
                (var, weight.substitute(&asker.simplifier.bindings(&renamed, &element)))
            });
            total.with(&asker.simplifier.simplify(&set_of(&renamed, &is_member)), weight)
        };
        let mut splits = Vec::new();
        let in_weight = Some(indices(&total.weight_at(&element), &var)).filter(|own| !own.is_empty());
        if let [only] = Vec::from_iter(in_weight.unwrap_or_else(|| indices(&both, &var))).as_slice()
            && only.as_var().is_none()
        {
            splits.extend(reindexed(&both, &var, only, &new).map(|plain| vec![total_of(&plain)]));
        }
        if let Some(modulus) =
            modulus_of(&both, &var).filter(|_| vars.len() == 1 && !total.is_product && !is_residue_class(total))
        {
            let at = |residue| plus(&times(&Term::int(modulus), &index), &Term::int(residue));
            splits
                .push((0..modulus).map(|residue| total_of(&both.substitute(&[(var.clone(), at(residue))]))).collect());
        }
        for parts in splits {
            let are_finite = Term::all(parts.iter().map(Total::is_finite));
            let is_sum = total.term.equals(&Term::new(Op::Add, parts.iter().map(|part| part.term.clone())));
            let law = Term::all([are_finite.equals(&total.is_finite()), total.is_finite().implies(&is_sum)]);
            self.state(asker, Law::Reindexing, &law);
            for part in parts {
                let plain = without_remainders(&part.domain).map(|set| part.over(&set));
                [part].into_iter().chain(plain).for_each(|part| self.add(asker, part));
            }
        }
    }
}

fn is_residue_class(total: &Total) -> bool {
    let is_scaled = |own: &Term| has_part(own, &|part| *part.op() == Op::Multiply);
    has_part(&total.term, &|part| *part.op() == Op::Modulo && part.args().first().is_some_and(is_scaled))
}

fn modulus_of(term: &Term, var: &Var) -> Option<usize> {
    let remainders = closed_parts(std::slice::from_ref(term), |part| *part.op() == Op::Modulo && part.mentions(var));
    remainders.first()?.args().last()?.as_integer()?.to_usize().filter(|own| (2..=LARGEST_MODULUS).contains(own))
}

/// A comprehension without its conjuncts about remainders, which the search can count.
fn without_remainders(set: &Term) -> Option<Term> {
    let (Op::Comprehension(vars), [body]) = (set.op(), set.args()) else { return None };
    let (dropped, kept): (Vec<_>, Vec<_>) =
        conjuncts(body).into_iter().partition(|own| has_part(own, &|part| *part.op() == Op::Modulo));
    (!dropped.is_empty()).then(|| set_of(vars, &Term::all(kept)))
}
