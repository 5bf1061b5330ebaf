//! Types with unknown parts, and the one unifier of the typed notations.

use std::rc::Rc;
use std::sync::Arc;

use setspec_logic::record::{field_names, record_sort};
use setspec_solver::Sort;

use crate::limits;
use crate::print::spread;

/// In the order of their names.
pub(crate) type Fields = Rc<[(Arc<str>, Ty)]>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Ty {
    Known(Sort),
    Set(Rc<Ty>),
    Pair(Rc<(Ty, Ty)>),
    Record(Fields),
    /// Where a notation keeps predicates apart from truth values.
    Predicate,
    Unknown(usize),
    /// The type of what has an error. It fits everything, so that one mistake gives one message.
    Error,
}

/// The outermost layer of a type.
pub(crate) enum View {
    Plain(Sort),
    Set(Ty),
    Pair(Ty, Ty),
    Record(Fields),
    Predicate,
    Unknown(usize),
    Error,
}

impl Ty {
    pub const INT: Self = Self::Known(Sort::Int);
    pub const BOOL: Self = Self::Known(Sort::Bool);

    pub fn set(element: Self) -> Self {
        match element {
            Self::Known(sort) => Self::Known(Sort::set(sort)),
            _ => Self::Set(Rc::new(element)),
        }
    }

    pub fn pair(first: Self, second: Self) -> Self {
        match (first, second) {
            (Self::Known(first), Self::Known(second)) => Self::Known(Sort::pair(first, second)),
            parts => Self::Pair(Rc::new(parts)),
        }
    }

    pub fn tuple(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().reduce(Self::pair).unwrap_or(Self::Error)
    }

    pub fn relation(from: Self, to: Self) -> Self {
        Self::set(Self::pair(from, to))
    }
}

/// What is known of each unknown. Every walk carries fuel, because a type can double with each line of text.
#[derive(Default)]
pub(crate) struct Types {
    solved: Vec<Option<Ty>>,
    /// How many, from the first, are known to be solved.
    closed: usize,
}

impl Types {
    pub fn fresh(&mut self) -> Ty {
        self.solved.push(None);
        Ty::Unknown(self.solved.len() - 1)
    }

    fn resolved<'t>(&'t self, mut ty: &'t Ty) -> &'t Ty {
        while let Ty::Unknown(unknown) = ty
            && let Some(solution) = &self.solved[*unknown]
        {
            ty = solution;
        }
        ty
    }

    pub fn view(&self, ty: &Ty) -> View {
        let ty = self.resolved(ty);
        match ty {
            Ty::Known(Sort::Set(element)) => View::Set(Ty::Known((**element).clone())),
            Ty::Known(sort @ Sort::Pair(parts)) if let Some(names) = field_names(sort) => {
                let sorts = spread(&parts.0, names.len(), Sort::parts);
                View::Record(
                    names.into_iter().zip(sorts).map(|(name, own)| (name.into(), Ty::Known(own.clone()))).collect(),
                )
            }
            Ty::Known(Sort::Pair(parts)) => View::Pair(Ty::Known(parts.0.clone()), Ty::Known(parts.1.clone())),
            Ty::Known(sort) => View::Plain(sort.clone()),
            Ty::Set(element) => View::Set((**element).clone()),
            Ty::Pair(parts) => View::Pair(parts.0.clone(), parts.1.clone()),
            Ty::Record(fields) => View::Record(fields.clone()),
            Ty::Predicate => View::Predicate,
            Ty::Unknown(unknown) => View::Unknown(*unknown),
            Ty::Error => View::Error,
        }
    }

    pub fn is_set(&self, ty: &Ty) -> bool {
        matches!(self.view(ty), View::Set(_))
    }

    pub fn is(&self, ty: &Ty, sort: &Sort) -> bool {
        matches!(self.view(ty), View::Plain(own) if own == *sort)
    }

    pub fn is_unknown(&self, ty: &Ty) -> bool {
        matches!(self.view(ty), View::Unknown(_))
    }

    /// Whether no part is unknown.
    pub fn is_decided(&self, ty: &Ty) -> bool {
        self.all_unknowns(ty, &mut { limits::TYPE_SIZE }, &mut |_| false)
    }

    /// Ends the inference of all types so far, so that no later use can change one. What nothing decides is an integer.
    pub fn close(&mut self) {
        self.solved[self.closed..].iter_mut().for_each(|solution| _ = solution.get_or_insert(Ty::INT));
        self.closed = self.solved.len();
    }

    pub fn unify(&mut self, left: &Ty, right: &Ty) -> bool {
        self.unify_within(left, right, &mut (4 * limits::TYPE_SIZE))
    }

    fn unify_within(&mut self, left: &Ty, right: &Ty, fuel: &mut usize) -> bool {
        // Named records are always known whole, and differ by their names too.
        if let (Ty::Known(left), Ty::Known(right)) = (self.resolved(left), self.resolved(right)) {
            return left == right;
        }
        burn(fuel)
            && match (self.view(left), self.view(right)) {
                (View::Predicate, other) | (other, View::Predicate) => matches!(other, View::Predicate | View::Error),
                (View::Unknown(own), View::Unknown(other)) => {
                    // The newer points to the older, which keeps the paths short.
                    self.solved[own.max(other)] = (own != other).then_some(Ty::Unknown(own.min(other)));
                    true
                }
                (View::Unknown(unknown), _) => self.solve(unknown, right),
                (_, View::Unknown(unknown)) => self.solve(unknown, left),
                (View::Error, _) => self.spoil(right),
                (_, View::Error) => self.spoil(left),
                (View::Plain(own), View::Plain(other)) => own == other,
                (View::Set(own), View::Set(other)) => self.unify_within(&own, &other, fuel),
                (View::Pair(a, b), View::Pair(c, d)) => {
                    self.unify_within(&a, &c, fuel) && self.unify_within(&b, &d, fuel)
                }
                (View::Record(own), View::Record(other)) if own.len() == other.len() => {
                    own.iter().zip(other.iter()).all(|(a, b)| a.0 == b.0 && self.unify_within(&a.1, &b.1, fuel))
                }
                _ => false,
            }
    }

    fn solve(&mut self, unknown: usize, ty: &Ty) -> bool {
        let acyclic =
            matches!(ty, Ty::Known(_)) || self.all_unknowns(ty, &mut { limits::TYPE_SIZE }, &mut |own| own != unknown);
        if acyclic {
            self.solved[unknown] = Some(ty.clone());
        }
        acyclic
    }

    /// Makes the unknowns inside errors too.
    pub fn spoil(&mut self, ty: &Ty) -> bool {
        let mut unknowns = Vec::new();
        self.all_unknowns(ty, &mut { limits::TYPE_SIZE }, &mut |unknown| {
            unknowns.push(unknown);
            true
        });
        unknowns.into_iter().for_each(|unknown| self.solved[unknown] = Some(Ty::Error));
        true
    }

    pub fn is_within_limit(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Known(Sort::Int | Sort::Bool) => true,
            _ => self.all_unknowns(ty, &mut { limits::TYPE_SIZE }, &mut |_| true),
        }
    }

    fn all_unknowns(&self, ty: &Ty, fuel: &mut usize, test: &mut impl FnMut(usize) -> bool) -> bool {
        burn(fuel)
            && match self.view(ty) {
                View::Unknown(unknown) => test(unknown),
                View::Set(element) => self.all_unknowns(&element, fuel, test),
                View::Pair(first, second) => {
                    self.all_unknowns(&first, fuel, test) && self.all_unknowns(&second, fuel, test)
                }
                View::Record(fields) => fields.iter().all(|(_, field)| self.all_unknowns(field, fuel, test)),
                View::Plain(_) | View::Predicate | View::Error => true,
            }
    }

    /// The sort, with `Int` for what nothing decides. `None` where it has an error or is too large.
    pub fn sort(&self, ty: &Ty) -> Option<Sort> {
        self.sort_within(ty, &Sort::Int, &mut { limits::TYPE_SIZE })
    }

    /// The sort for a message, with a type of this name for what is not known.
    pub fn sketch(&self, ty: &Ty, blank: &str) -> Option<Sort> {
        self.sort_within(ty, &Sort::Given(blank.into()), &mut { limits::TYPE_SIZE })
    }

    /// The type with others in place of some given ones. `None` where it is too large.
    pub fn substitute(&self, ty: &Ty, replacements: &[(Sort, Ty)], fuel: &mut usize) -> Option<Ty> {
        burn(fuel).then_some(())?;
        let mut part = |part: &Ty| self.substitute(part, replacements, fuel);
        Some(match self.view(ty) {
            View::Plain(sort) => {
                replacements.iter().find(|(own, _)| *own == sort).map_or(Ty::Known(sort), |own| own.1.clone())
            }
            View::Set(element) => Ty::set(part(&element)?),
            View::Pair(first, second) => Ty::pair(part(&first)?, part(&second)?),
            View::Record(fields) => {
                Ty::Record(fields.iter().map(|(name, ty)| Some((name.clone(), part(ty)?))).collect::<Option<_>>()?)
            }
            View::Predicate | View::Unknown(_) | View::Error => ty.clone(),
        })
    }

    fn sort_within(&self, ty: &Ty, undecided: &Sort, fuel: &mut usize) -> Option<Sort> {
        if let Ty::Known(sort) = self.resolved(ty) {
            return Some(sort.clone());
        }
        burn(fuel).then_some(())?;
        Some(match self.view(ty) {
            View::Plain(sort) => sort,
            View::Set(element) => Sort::set(self.sort_within(&element, undecided, fuel)?),
            View::Pair(first, second) => {
                Sort::pair(self.sort_within(&first, undecided, fuel)?, self.sort_within(&second, undecided, fuel)?)
            }
            View::Record(fields) => {
                let sorts = fields.iter().map(|(name, ty)| Some((&**name, self.sort_within(ty, undecided, fuel)?)));
                record_sort(sorts.collect::<Option<_>>()?)?
            }
            View::Predicate => Sort::Bool,
            View::Unknown(_) => undecided.clone(),
            View::Error => return None,
        })
    }
}

fn burn(fuel: &mut usize) -> bool {
    fuel.checked_sub(1).map(|left| *fuel = left).is_some()
}

/// Whether the sort, with the data that its values carry, is no larger than the fuel.
pub(crate) fn fits(sort: &Sort, fuel: &mut usize) -> bool {
    burn(fuel)
        && match sort {
            Sort::Set(element) => fits(element, fuel),
            Sort::Pair(parts) => fits(&parts.0, fuel) && fits(&parts.1, fuel),
            _ => sort.constructors().iter().filter_map(|own| own.payload.as_ref()).all(|payload| fits(payload, fuel)),
        }
}
