//! The functions that every file has, and their types.

use setspec_logic::Op;

use super::Checker;
use super::draft::{Construct, Draft, SequenceOp};
use crate::help::BuiltIn;
use crate::sets::syntax::tree::{Form, Node, Suffix};
use crate::types::{Ty, View};
use crate::{Diagnostic, Span};

#[rustfmt::skip]
pub(crate) const BUILT_INS: [BuiltIn; 26] = [
    BuiltIn { name: "card", parameters: &["S"], meaning: "The number of members of S, which must be finite." },
    BuiltIn { name: "min", parameters: &["S"], meaning: "The least member of S, which must be bounded below and not empty." },
    BuiltIn { name: "max", parameters: &["S"], meaning: "The greatest member of S, which must be bounded above and not empty." },
    BuiltIn { name: "nth", parameters: &["S", "i"], meaning: "The i-th smallest member of S, where i is from 1 to card(S)." },
    BuiltIn { name: "disjoint", parameters: &["A", "B", "..."], meaning: "No two of the sets have a member in common." },
    BuiltIn { name: "partition", parameters: &["S", "A", "..."], meaning: "The later sets are disjoint, and together make up S. They may be empty." },
    BuiltIn { name: "dom", parameters: &["r"], meaning: "The domain: the first parts of the pairs in r." },
    BuiltIn { name: "ran", parameters: &["r"], meaning: "The range: the second parts of the pairs in r." },
    BuiltIn { name: "id", parameters: &["S"], meaning: "The identity on S: the pairs x |-> x for x in S." },
    BuiltIn { name: "Set", parameters: &["S"], meaning: "The set of all finite subsets of S." },
    BuiltIn { name: "Seq", parameters: &["D"], meaning: "The finite sequences over D: the functions from 1..n to D, for any n." },
    BuiltIn { name: "head", parameters: &["s"], meaning: "The first item of s, which must not be empty." },
    BuiltIn { name: "tail", parameters: &["s"], meaning: "s without its first item. It must not be empty." },
    BuiltIn { name: "last", parameters: &["s"], meaning: "The last item of s, which must not be empty." },
    BuiltIn { name: "front", parameters: &["s"], meaning: "s without its last item. It must not be empty." },
    BuiltIn { name: "rev", parameters: &["s"], meaning: "The items of s, from the last to the first." },
    BuiltIn { name: "take", parameters: &["s", "n"], meaning: "The first n items of s, where n is from 0 to card(s)." },
    BuiltIn { name: "drop", parameters: &["s", "n"], meaning: "s without its first n items, where n is from 0 to card(s)." },
    BuiltIn { name: "fst", parameters: &["p"], meaning: "The first part of the pair p." },
    BuiltIn { name: "snd", parameters: &["p"], meaning: "The second part of the pair p." },
    BuiltIn { name: "sum", parameters: &["e for x: D | P"], meaning: "The sum of e over the bindings, which must be finitely many. Equal values each count." },
    BuiltIn { name: "product", parameters: &["e for x: D | P"], meaning: "The product of e over the bindings, which must be finitely many. Equal values each count." },
    BuiltIn { name: "union", parameters: &["F"], meaning: "What is in some member of F." },
    BuiltIn { name: "inter", parameters: &["F"], meaning: "What is in every member of F, which must not be empty." },
    BuiltIn { name: "closure", parameters: &["r"], meaning: "The transitive closure: the pairs that one or more steps of r join." },
    BuiltIn { name: "abs", parameters: &["x"], meaning: "The distance of x from zero." },
];

impl Checker<'_> {
    pub(super) fn built_in(&mut self, built_in: &BuiltIn, name: Span, call: Option<&Suffix>) -> Draft {
        let (span, args) = call.map_or((name, [].as_slice()), |call| (name.to(call.span), &call.args));
        let or_more = built_in.parameters.last() == Some(&"...");
        if !self.has_arity(name, args, built_in.parameters.len() - usize::from(or_more), or_more, span) {
            return Draft::broken(span);
        }
        if let ("sum" | "product", [each]) = (built_in.name, args) {
            return self.total(built_in.name, each, span);
        }
        let args: Vec<_> = args.iter().map(|arg| self.infer(arg)).collect();
        let Some((first, rest)) = args.split_first() else { return Draft::broken(span) };
        let user = &["`", built_in.name, "`"].concat();
        let (construct, ty) = match built_in.name {
            "min" | "max" | "nth" => {
                self.expect(first, &Ty::set(Ty::INT), user);
                rest.iter().for_each(|rank| self.expect(rank, &Ty::INT, user));
                (
                    Construct::Op(if built_in.name == "nth" {
                        Op::Nth
                    } else if built_in.name == "min" {
                        Op::Min
                    } else {
                        Op::Max
                    }),
                    Ty::INT,
                )
            }
            name if let Some(op) = SequenceOp::named(name) => {
                let item = self.item_type(first, user);
                rest.iter().for_each(|count| self.expect(count, &Ty::INT, user));
                (Construct::Sequence(op), if op.gives_item() { item } else { Ty::relation(Ty::INT, item) })
            }
            "fst" | "snd" => {
                let parts = [(); 2].map(|()| self.frame.types.fresh());
                self.expect(first, &Ty::tuple(parts.clone()), user);
                let [first, second] = parts;
                if built_in.name == "fst" {
                    (Construct::Op(Op::First), first)
                } else {
                    (Construct::Op(Op::Second), second)
                }
            }
            "union" | "inter" => {
                let set = Ty::set(self.frame.types.fresh());
                self.expect(first, &Ty::set(set.clone()), user);
                (Construct::Op(if built_in.name == "union" { Op::UnionOfAll } else { Op::IntersectionOfAll }), set)
            }
            "closure" => {
                let node = self.sides(first, user).0;
                self.expect(first, &Ty::relation(node.clone(), node), user);
                (Construct::Op(Op::Closure), first.ty.clone())
            }
            "abs" => {
                self.expect(first, &Ty::INT, user);
                (Construct::Absolute, Ty::INT)
            }
            "dom" => (Construct::Op(Op::Domain), Ty::set(self.sides(first, user).0)),
            "ran" => (Construct::Op(Op::Range), Ty::set(self.sides(first, user).1)),
            other => {
                let element = self.element(first, user);
                let set = if let View::Error = self.frame.types.view(&element) {
                    Ty::Error
                } else {
                    Ty::set(element.clone())
                };
                rest.iter().for_each(|part| self.expect(part, &set, user));
                match other {
                    "card" => (Construct::Op(Op::Card), Ty::INT),
                    "disjoint" => (Construct::Op(Op::Disjoint), Ty::BOOL),
                    "partition" => (Construct::Partition, Ty::BOOL),
                    "Seq" => (Construct::Sequences, Ty::set(Ty::relation(Ty::INT, element))),
                    "id" => (Construct::Op(Op::Identity), Ty::relation(element.clone(), element)),
                    _ => (Construct::Op(Op::FiniteSubsets), Ty::set(Ty::set(element))),
                }
            }
        };
        self.draft(construct, args, ty, span)
    }

    fn total(&mut self, name: &str, each: &Node, span: Span) -> Draft {
        let Form::Each(binder, condition) = &each.form else {
            self.infer(each);
            let message =
                format!("`{name}` goes through bindings: `{name}(x for x: S)`, or `{name}(v for (k, v): f)`.");
            return self.refuse(Diagnostic::error(each.span, "No `for`", message), span);
        };
        let (function, _) = self.each(binder, condition.as_deref(), each.span);
        function.args.last().into_iter().for_each(|value| self.expect(value, &Ty::INT, &format!("`{name}`")));
        self.apply(if name == "sum" { Op::SumOver } else { Op::ProductOver }, [function], Ty::INT, span)
    }
}
