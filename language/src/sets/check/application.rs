//! Names in formulas, and what follows them: arguments, images and inverses.

use std::rc::Rc;

use setspec_solver::{Op, Sort};

use super::draft::{Construct, Draft};
use super::generics::instantiated;
use super::known::{Definition, EntityId, Generic, Meaning, Sight};
use super::{BUILT_INS, Checker};
use crate::sets::syntax::TokenKind;
use crate::sets::syntax::tree::{Form, Node, Suffix};
use crate::types::Ty;
use crate::{Diagnostic, Edit, Expr, Span};

impl Checker<'_> {
    pub(super) fn suffixed(&mut self, base: &Node, suffixes: &[Suffix]) -> Draft {
        let call = suffixes.first().filter(|first| first.opening.kind == TokenKind::OpenRound);
        let (mut draft, taken) = match &base.form {
            Form::Atom(word) if matches!(word.kind, TokenKind::Name | TokenKind::Set) => {
                self.dotted(word.span, suffixes).unwrap_or_else(|| {
                    let (draft, took_call) = self.named(word.span, call);
                    (draft, usize::from(took_call))
                })
            }
            _ => (self.infer(base), 0),
        };
        for suffix in suffixes.iter().skip(taken) {
            draft = self.suffix(draft, suffix);
        }
        draft
    }

    fn suffix(&mut self, relation: Draft, suffix: &Suffix) -> Draft {
        let span = relation.span.to(suffix.span);
        match suffix.opening.kind {
            TokenKind::Dot => self.field(relation, suffix.args.first().map_or(suffix.span, |name| name.span), span),
            TokenKind::Prime => {
                let error = Diagnostic::error(span, "Not a variable", "Only a machine's own variable can be primed.");
                let hint =
                    "A field after the step is `a'.field`. The state of an included machine changes only by a call.";
                self.refuse(error.with_hint(hint), span)
            }
            TokenKind::Inverse => {
                let (from, to) = self.sides(&relation, "`~`");
                self.apply(Op::Inverse, [relation], Ty::relation(to, from), span)
            }
            TokenKind::OpenSquare => {
                let (from, to) = self.sides(&relation, "an image");
                let set = self.tuple(&suffix.args, suffix.span);
                if !self.agrees(&set, &Ty::set(from.clone())) {
                    let error = self.mismatch(&set, &Ty::set(from.clone()), "the image");
                    let (start, end) = (suffix.opening.span, Span { start: suffix.span.end - 1, ..suffix.span });
                    let applied = error.clone().with_hint("One item or image is read with round brackets: `s(i)`.");
                    let is_argument = self.described(&set.ty) == self.described(&from);
                    self.fail(if is_argument {
                        applied.with_fix("Use round brackets", [Edit::replace(start, "("), Edit::replace(end, ")")])
                    } else {
                        error
                    });
                    return Draft::broken(span);
                }
                self.apply(Op::Image, [relation, set], Ty::set(to), span)
            }
            _ => {
                let (from, to) = self.sides(&relation, "applying it to an argument");
                let argument = self.tuple(&suffix.args, suffix.span);
                self.expect(&argument, &from, "the function");
                self.apply(Op::Apply, [relation, argument], to, span)
            }
        }
    }

    /// A name, and whether it has taken the arguments that follow it.
    pub(super) fn named(&mut self, name: Span, call: Option<&Suffix>) -> (Draft, bool) {
        let key = self.key(name);
        if let Some(&position) = self.frame.visible.get(&key) {
            let (symbol, ty) = (self.frame.locals[position].symbol, self.frame.locals[position].ty.clone());
            self.index.refer(name, symbol, false);
            return (self.draft(Construct::Local(position), [], ty, name), false);
        }
        let Some(entity) = self.find(&key) else {
            if let Some(built_in) = BUILT_INS.iter().find(|built_in| built_in.name == key) {
                return (self.built_in(built_in, name, call), true);
            }
            self.unknown_name(name);
            return (Draft::hole(name), false);
        };
        self.entity(entity, name, name, call)
    }

    /// `word` is the last word of the `name`, which may have dots.
    pub(super) fn entity(&mut self, entity: EntityId, word: Span, name: Span, call: Option<&Suffix>) -> (Draft, bool) {
        let (span, args) = call.map_or((name, [].as_slice()), |call| (name.to(call.span), &call.args));
        let (definition, generic) = match self.use_entity(entity, word, false) {
            Meaning::Broken => {
                let labelled = args.iter().any(|arg| matches!(arg.form, Form::Labelled(..)));
                return (Draft::broken(name), labelled);
            }
            Meaning::Fixed(term) => return (Draft::done(Expr::leaf(term, name)), false),
            Meaning::Member(member) => {
                self.see(if member.is_state { Sight::State } else { Sight::Constants }, name, "is a variable");
                return (Draft::done(Expr::leaf(member.terms[0].clone(), name)), false);
            }
            Meaning::Record(set) if call.is_none() => {
                return (Draft::done(Expr::call(&[], &[], &set, Vec::new(), name)), false);
            }
            Meaning::Record(set) => return (self.record_value(set.term().element_sort(), args, span), true),
            Meaning::Constructor(sort, tag) => return (self.construct(sort, tag, name, args, span), call.is_some()),
            Meaning::Copy(_) => {
                let message = format!(
                    "{} is a machine, and no value. Its variables and operations follow a dot.",
                    self.quoted(name)
                );
                return (self.refuse(Diagnostic::error(name, "Not a value", message), name), false);
            }
            Meaning::Definition(definition) => (definition, None),
            Meaning::Generic(generic) => (generic.signature.clone(), Some(generic)),
        };
        if generic.is_some()
            && !definition.parameters.is_empty()
            && self.written(Span { start: name.end, end: name.end + 1, ..name }) == "["
        {
            let message =
                format!("The types of {} are inferred from its arguments, and not written.", self.quoted(name));
            return (self.refuse(Diagnostic::error(name, "Types given", message), name), false);
        } else if definition.parameters.is_empty() && !args.is_empty() {
            return (self.call(definition, generic, name, &[], name), false);
        }
        (self.call(definition, generic, name, args, span), call.is_some())
    }

    fn use_entity(&mut self, entity: EntityId, name: Span, writes: bool) -> Meaning {
        self.index.refer(name, self.entities[entity].symbol, writes);
        let meaning = self.meaning(entity, name);
        if let Meaning::Broken = meaning {
            let name = self.key(name);
            self.frame.blocker.get_or_insert_with(|| name.into());
        }
        meaning
    }

    pub(super) fn primed(&mut self, name: Span, span: Span) -> Draft {
        let key = self.key(name);
        let mark = Span { start: name.end, ..span };
        let unprime = |error: Diagnostic| error.with_fix("Remove the prime", [Edit::replace(mark, "")]);
        let found = self.find(&key).filter(|_| !self.frame.visible.contains_key(&key));
        match found.map(|entity| (entity, self.use_entity(entity, name, true))) {
            Some((_, Meaning::Broken)) => Draft::broken(span),
            Some((entity, Meaning::Member(member))) if member.is_state => {
                if let (Sight::Constants | Sight::State, place) = self.frame.allowed {
                    let message = format!("{} is the value after a step, and {place} has no step.", self.quoted(span));
                    self.fail(unprime(Diagnostic::error(span, "Prime outside an operation", message)));
                }
                self.frame.seen = Sight::Step;
                self.frame.primed.insert(entity);
                Draft::done(Expr::leaf(member.terms[1].clone(), span))
            }
            None if !self.frame.visible.contains_key(&key) => {
                self.unknown_name(name);
                Draft::hole(span)
            }
            other => {
                if other.is_none() {
                    self.named(name, None);
                }
                let message = format!("Only a machine's variable can be primed, and {} is not one.", self.quoted(name));
                self.refuse(unprime(Diagnostic::error(span, "Not a variable", message)), span)
            }
        }
    }

    /// Notes that the formula needs this much of its machine, for the reason `what`.
    fn see(&mut self, sight: Sight, name: Span, what: &str) {
        let (allowed, place) = self.frame.allowed;
        self.frame.seen = self.frame.seen.max(sight);
        if sight > allowed {
            let (title, limit) = match sight {
                Sight::Step => ("Prime outside an operation", "has no step"),
                _ => ("Not a constant", "can speak only of constants"),
            };
            self.fail(Diagnostic::error(name, title, format!("{} {what}, and {place} {limit}.", self.quoted(name))));
        }
    }

    pub(super) fn call(
        &mut self,
        definition: Rc<Definition>,
        generic: Option<Rc<Generic>>,
        name: Span,
        args: &[Node],
        span: Span,
    ) -> Draft {
        let what = if definition.seen == Sight::Step { "uses a primed variable" } else { "uses a variable" };
        self.see(definition.seen, name, what);
        self.frame.primed.extend(&definition.primed);
        let stand_ins = generic.as_ref().map_or(&[][..], |own| &own.types);
        let types: Vec<_> = stand_ins.iter().map(|_| self.frame.types.fresh()).collect();
        let ty = instantiated(definition.body.sort(), stand_ins, &types);
        if !self.has_arity(name, args, definition.parameters.len(), false, span) {
            return Draft::leaf(Construct::Broken, ty, span);
        }
        let mut drafts = Vec::with_capacity(args.len());
        for (arg, parameter) in args.iter().zip(&definition.parameters) {
            let draft = self.infer(arg);
            self.expect_argument(&draft, &instantiated(parameter.sort(), stand_ins, &types), parameter.name(), name);
            drafts.push(draft);
        }
        let construct = generic.map_or(Construct::Call(definition), |generic| Construct::Generic(generic, types));
        self.draft(construct, drafts, ty, span)
    }

    pub(super) fn expect_argument(&mut self, argument: &Draft, expected: &Ty, parameter: &str, callee: Span) {
        if !self.agrees(argument, expected) {
            let user = format!("the parameter `{parameter}` of {}", self.quoted(callee));
            self.fail(self.mismatch(argument, expected, &user));
        }
    }

    fn construct(&mut self, sort: Sort, tag: u32, name: Span, args: &[Node], span: Span) -> Draft {
        let payload =
            sort.constructors().get(tag as usize).and_then(|own| own.payload.clone()).map_or(Ty::Error, Ty::Known);
        if args.is_empty() {
            let message = format!("{} carries data, which is {}.", self.quoted(name), self.described(&payload));
            return self.refuse(Diagnostic::error(span, "Wrong number of arguments", message), span);
        }
        let data = self.tuple(args, span);
        self.expect(&data, &payload, &self.quoted(name));
        self.apply(Op::Construct(sort.clone(), tag), [data], Ty::Known(sort), span)
    }

    /// Where there are not as many arguments as wanted, reports that and still looks at their names.
    pub(super) fn has_arity(&mut self, name: Span, args: &[Node], wanted: usize, or_more: bool, span: Span) -> bool {
        let fits = args.len() == wanted || or_more && args.len() > wanted;
        if !fits {
            let (least, plural) = (if or_more { "at least " } else { "" }, if wanted == 1 { "" } else { "s" });
            let message =
                format!("{} takes {least}{wanted} argument{plural}, but has {}.", self.quoted(name), args.len());
            self.fail(Diagnostic::error(span, "Wrong number of arguments", message));
            args.iter().filter(|arg| !arg.is_wildcard()).for_each(|arg| drop(self.infer(arg)));
        }
        fits
    }
}
