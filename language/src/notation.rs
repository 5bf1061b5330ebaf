//! The names of the notations. What each is stands in its [`Reader`](crate::reader::Reader).

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    Sets,
    Setlog,
    ClassicalB,
}
