//! Types with unknown parts, and their unification.

use std::rc::Rc;

use setspec_solver::Sort;

use crate::limits;

#[derive(Clone, Debug)]
pub(super) enum Ty {
    Known(Sort),
    Set(Rc<Ty>),
    Pair(Rc<(Ty, Ty)>),
    Unknown(usize),
    /// The type of what has an error. It fits everything, so that one mistake gives one message.
    Error,
}

/// The outermost layer of a type.
pub(super) enum View {
    Plain(Sort),
    Set(Ty),
    Pair(Ty, Ty),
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

    pub fn relation(from: Self, to: Self) -> Self {
        Self::set(Self::pair(from, to))
    }
}

/// What is known of each unknown. Every walk carries fuel, because a type can double with each line of text.
#[derive(Default)]
pub(super) struct Types {
    solved: Vec<Option<Ty>>,
}

impl Types {
    pub fn fresh(&mut self) -> Ty {
        self.solved.push(None);
        Ty::Unknown(self.solved.len() - 1)
    }

    pub fn view(&self, ty: &Ty) -> View {
        let mut ty = ty;
        while let Ty::Unknown(unknown) = ty {
            match &self.solved[*unknown] {
                Some(solution) => ty = solution,
                None => return View::Unknown(*unknown),
            }
        }
        match ty {
            Ty::Known(Sort::Set(element)) => View::Set(Ty::Known((**element).clone())),
            Ty::Known(Sort::Pair(parts)) => View::Pair(Ty::Known(parts.0.clone()), Ty::Known(parts.1.clone())),
            Ty::Known(sort) => View::Plain(sort.clone()),
            Ty::Set(element) => View::Set((**element).clone()),
            Ty::Pair(parts) => View::Pair(parts.0.clone(), parts.1.clone()),
            Ty::Unknown(_) | Ty::Error => View::Error,
        }
    }

    pub fn is_set(&self, ty: &Ty) -> bool {
        matches!(self.view(ty), View::Set(_))
    }

    pub fn unify(&mut self, left: &Ty, right: &Ty) -> bool {
        self.unify_within(left, right, &mut (2 * limits::TYPE_SIZE))
    }

    fn unify_within(&mut self, left: &Ty, right: &Ty, fuel: &mut usize) -> bool {
        if let (Ty::Known(left), Ty::Known(right)) = (left, right) {
            return left == right;
        }
        burn(fuel)
            && match (self.view(left), self.view(right)) {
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
                View::Plain(_) | View::Error => true,
            }
    }

    /// The sort, with `Int` for what nothing decides. `None` where it has an error or is too large.
    pub fn sort(&self, ty: &Ty) -> Option<Sort> {
        self.sort_within(ty, &Sort::Int, &mut { limits::TYPE_SIZE })
    }

    /// The type for a message, with `_` for what is not known.
    pub fn describe(&self, ty: &Ty) -> String {
        use crate::print::{Dialect, Sets};
        let blank = Sort::Given("_".into());
        Sets.sort(&self.sort_within(ty, &blank, &mut { limits::TYPE_SIZE }).unwrap_or(blank))
    }

    fn sort_within(&self, ty: &Ty, undecided: &Sort, fuel: &mut usize) -> Option<Sort> {
        if let Ty::Known(sort) = ty {
            return Some(sort.clone());
        }
        burn(fuel).then_some(())?;
        Some(match self.view(ty) {
            View::Plain(sort) => sort,
            View::Set(element) => Sort::set(self.sort_within(&element, undecided, fuel)?),
            View::Pair(first, second) => {
                Sort::pair(self.sort_within(&first, undecided, fuel)?, self.sort_within(&second, undecided, fuel)?)
            }
            View::Unknown(_) => undecided.clone(),
            View::Error => return None,
        })
    }
}

fn burn(fuel: &mut usize) -> bool {
    fuel.checked_sub(1).map(|left| *fuel = left).is_some()
}

/// Whether the sort, with the data that its values carry, is no larger than the fuel.
pub(super) fn fits(sort: &Sort, fuel: &mut usize) -> bool {
    burn(fuel)
        && match sort {
            Sort::Set(element) => fits(element, fuel),
            Sort::Pair(parts) => fits(&parts.0, fuel) && fits(&parts.1, fuel),
            _ => sort.constructors().iter().filter_map(|own| own.payload.as_ref()).all(|payload| fits(payload, fuel)),
        }
}
