//! The columns of the table of operators, and the questions that it answers.

/// Why a term is finite, by what is known of its operands. A row has two such rules: one for the set itself, and one
/// for all the sets inside the value, such as its members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finite {
    Unknown,
    Always,
    /// Exactly where the same holds of every operand.
    IffAll,
    /// Where the same holds of every operand.
    IfAll,
    /// Where the same holds of some operand.
    IfAny,
    /// Where the same holds of the operand at this position.
    If(usize),
    /// Where every set inside the first operand is finite.
    IfInsideFirst,
    /// Where every operand is finite, and so is every set inside it.
    IfAllThroughout,
}

/// Declares `Op`, and makes one function of each column. A row is `Name(parameters) [operands] { columns }`:
///
/// - `sort`: that of the result, or `None` where the operands do not fit.
/// - `needs`: what must hold for it to be defined, each part in words and as a formula. A part may assume those
///   before it.
/// - `finite`: two [`Finite`] rules. Without them nothing is known.
/// - `value`: from the operands' values. Or `means`: an equal term over other operators, which is all that the
///   evaluator, the solver and an export need. With neither, the evaluator must have a case of its own.
macro_rules! operators {
    ($(
        $(#[$doc:meta])*
        $name:ident $(($($parameter:ident: $type:ty),+))? [$($operands:tt)*] {
            sort: $sort:expr,
            needs: [$($words:literal => $need:expr),* $(,)?]
            $(, finite: $finite:expr)?
            $(, value: $value:expr)?
            $(, means: $meaning:expr)? $(,)?
        }
    )*) => {
        /// Arguments stand in the order in which B writes them.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Op {
            $($(#[$doc])* $name $(($($type),+))?,)*
        }

        #[allow(unused_variables, clippy::redundant_at_rest_pattern)]
        impl Op {
            /// The name of every operator, with the operator itself where it has no parameters.
            #[doc(hidden)]
            pub const ALL: &[(&str, Option<Op>)] =
                &[$((stringify!($name), operators!(@plain $name $($($parameter)+)?))),*];

            pub(super) fn result_sort(&self, args: &[Term]) -> Option<Sort> {
                match self {
                    $(Op::$name $(($($parameter),+))? => match args {
                        [$($operands)*] => $sort,
                        #[allow(unreachable_patterns)]
                        _ => None,
                    })*
                }
            }

            /// Whether it is undefined on some arguments.
            pub fn is_partial(&self) -> bool {
                match self {
                    $(Op::$name { .. } => operators!(@any $($words)*),)*
                }
            }

            /// When the result is finite, and when every set inside it is.
            pub fn finite(&self) -> [Finite; 2] {
                match self {
                    $(Op::$name { .. } => operators!(@first $($finite,)? [Finite::Unknown; 2]),)*
                }
            }

            /// Whether [`Self::value`] serves.
            pub(crate) fn is_strict(&self) -> bool {
                match self {
                    $(Op::$name { .. } => operators!(@any $($value)?),)*
                }
            }

            pub(crate) fn value(&self, args: &[Value]) -> Result<Value, NoValue> {
                match (self, args) {
                    $((Op::$name $(($($parameter),+))?, [$($operands)*]) => {
                        operators!(@first $(Ok(Value::from($value)),)? Err(NoValue::IllSorted))
                    })*
                    _ => Err(NoValue::IllSorted),
                }
            }
        }

        #[allow(unused_variables, clippy::redundant_at_rest_pattern)]
        impl Term {
            /// What the operator asks of its arguments: plain clauses, each with its formula.
            pub fn requirements(&self) -> Vec<(&'static str, Term)> {
                match (self.op(), self.args()) {
                    $((Op::$name $(($($parameter),+))?, [$($operands)*]) => vec![$(($words, $need)),*],)*
                    _ => vec![("an operator needs the right number of arguments", Term::truth(false))],
                }
            }

            /// An equal term over other operators, where the table gives one.
            pub fn definition(&self) -> Option<Term> {
                match (self.op(), self.args()) {
                    $((Op::$name $(($($parameter),+))?, [$($operands)*]) => {
                        operators!(@first $(Some($meaning),)? None)
                    })*
                    _ => None,
                }
            }
        }
    };
    (@first $first:expr $(, $rest:expr)*) => { $first };
    (@plain $name:ident) => { Some(Op::$name) };
    (@plain $($with_parameters:ident)+) => { None };
    (@any) => { false };
    (@any $($some:tt)+) => { true };
}

pub(super) use operators;
