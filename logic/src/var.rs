//! Variables.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use crate::Sort;

/// Two variables are the same when their names, indices and sorts are.
#[derive(Clone, PartialEq, Eq)]
pub struct Var(Arc<Identity>);

#[derive(PartialEq, Eq)]
struct Identity {
    hash: u64,
    index: u32,
    /// Zero for the caller's variables, so that those which the solver makes cannot clash with them.
    generation: u32,
    name: Arc<str>,
    sort: Sort,
}

impl Var {
    /// `index` tells apart variables of one name, such as a state variable at each step.
    pub fn new(name: impl Into<Arc<str>>, index: u32, sort: Sort) -> Self {
        Self::of_generation(name.into(), index, 0, sort)
    }

    #[doc(hidden)]
    pub fn of_generation(name: Arc<str>, index: u32, generation: u32, sort: Sort) -> Self {
        let hash = FxBuildHasher.hash_one((&name, index, generation));
        Self(Arc::new(Identity { hash, index, generation, name, sort }))
    }

    pub(crate) fn renamed(&self, generation: u32) -> Self {
        Self::of_generation(self.0.name.clone(), self.0.index, generation, self.0.sort.clone())
    }

    #[doc(hidden)]
    pub fn is_made_by_solver(&self) -> bool {
        self.0.generation != 0
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn index(&self) -> u32 {
        self.0.index
    }

    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    /// This variable's bit in a term's summary of its variables: a cheap test that it is absent.
    pub(crate) fn bit(&self) -> u64 {
        1 << (self.0.hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58)
    }
}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.name)?;
        if self.0.index != 0 {
            write!(f, "@{}", self.0.index)?;
        }
        if self.0.generation != 0 {
            write!(f, "!{}", self.0.generation)?;
        }
        Ok(())
    }
}
