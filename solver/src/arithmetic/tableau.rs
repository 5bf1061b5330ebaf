//! The simplex tableau and the values that satisfy it.
//!
//! A variable is an *unknown* or a *sum* of unknowns. Only basic unknowns keep a row; the row of a basic sum is worked
//! out from its definition when it is needed. Sums far outnumber unknowns and few are ever violated, so a pivot touches
//! few rows.

use setspec_logic::Integer;

use super::linear::{coefficient, combine};
use super::{IntVar, Rational, Summands};

/// `scale * basic = summands`, over non-basic variables; `scale` is positive.
#[derive(Clone)]
pub(super) struct Row {
    pub scale: Integer,
    pub summands: Summands,
}

impl Row {
    /// This row with `var` replaced by the right side of its own row.
    fn substituted(&self, var: IntVar, factor: &Integer, row: &Row) -> Row {
        let mut summands = combine(&row.scale, &self.summands, factor, &row.summands);
        remove(&mut summands, var);
        let mut scale = &self.scale * &row.scale;
        if !scale.is_one() {
            let common = summands
                .iter()
                .try_fold(scale.clone(), |common, (_, factor)| Some(common.gcd(factor)).filter(|own| !own.is_one()));
            if let Some(common) = common {
                summands.iter_mut().for_each(|(_, factor)| *factor = factor.div_truncate(&common));
                scale = scale.div_truncate(&common);
            }
        }
        Row { scale, summands }
    }
}

fn remove(summands: &mut Summands, var: IntVar) {
    if let Ok(position) = summands.binary_search_by_key(&var, |(own, _)| *own) {
        summands.remove(position);
    }
}

#[derive(Default)]
struct Links {
    /// Empty for an unknown.
    definition: Summands,
    /// The sums that this unknown is in.
    sums: Vec<(IntVar, Integer)>,
    row: Option<Row>,
    /// The basic unknowns whose rows hold this variable.
    column: Vec<IntVar>,
    is_basic: bool,
}

#[derive(Default)]
pub(super) struct Tableau {
    pub values: Vec<Rational>,
    links: Vec<Links>,
    /// Entries read and written so far: a deterministic measure of effort.
    pub work: u64,
}

impl Tableau {
    pub fn add_unknown(&mut self) -> IntVar {
        self.values.push(Rational::ZERO);
        self.links.push(Links::default());
        IntVar(self.links.len() as u32 - 1)
    }

    pub fn add_sum(&mut self, definition: Summands) -> IntVar {
        let sum = IntVar(self.links.len() as u32);
        let mut value = Rational::ZERO;
        for (var, factor) in &definition {
            value.add_multiple(factor, &self.values[var.index()]);
            self.links[var.index()].sums.push((sum, factor.clone()));
        }
        self.values.push(value);
        self.links.push(Links { definition, is_basic: true, ..Links::default() });
        sum
    }

    /// Empty for an unknown.
    pub fn definition(&self, var: IntVar) -> &[(IntVar, Integer)] {
        &self.links[var.index()].definition
    }

    pub fn is_basic(&self, var: IntVar) -> bool {
        self.links[var.index()].is_basic
    }

    /// How much a move of this non-basic variable disturbs.
    pub fn column_length(&self, var: IntVar) -> usize {
        self.links[var.index()].column.len()
    }

    pub fn row(&mut self, basic: IntVar) -> Row {
        let links = &self.links[basic.index()];
        if let Some(row) = &links.row {
            return row.clone();
        }
        let mut row = Row { scale: Integer::ONE, summands: links.definition.clone() };
        for (var, _) in &links.definition {
            if let (Some(inner), Some(factor)) = (&self.links[var.index()].row, coefficient(&row.summands, *var)) {
                row = row.substituted(*var, factor, inner);
                self.work += row.summands.len() as u64;
            }
        }
        row
    }

    /// Moves a non-basic variable, and reports every variable whose value changes.
    pub fn shift(&mut self, var: IntVar, change: &Rational, mut changed: impl FnMut(IntVar)) {
        let Self { values, links, work } = self;
        let mut shift_unknown = |unknown: IntVar, change: &Rational| {
            values[unknown.index()].add_multiple(&Integer::ONE, change);
            changed(unknown);
            *work += links[unknown.index()].sums.len() as u64;
            for (sum, factor) in &links[unknown.index()].sums {
                values[sum.index()].add_multiple(factor, change);
                changed(*sum);
            }
        };
        if links[var.index()].definition.is_empty() {
            shift_unknown(var, change);
        }
        for &basic in &links[var.index()].column {
            if let Some(row) = &links[basic.index()].row
                && let Some(factor) = coefficient(&row.summands, var)
            {
                shift_unknown(basic, &change.scaled(factor, &row.scale));
            }
        }
    }

    /// Gives every unknown a new value.
    pub fn load(&mut self, unknowns: &[Integer]) {
        for (index, value) in unknowns.iter().enumerate() {
            self.values[index] = value.clone().into();
        }
        for (index, links) in self.links.iter().enumerate().filter(|(_, links)| !links.definition.is_empty()) {
            let mut value = Rational::ZERO;
            links.definition.iter().for_each(|(var, factor)| value.add_multiple(factor, &self.values[var.index()]));
            self.values[index] = value;
        }
    }

    /// Makes `entering`, which has this `factor` in the row of `leaving`, basic in its place.
    pub fn pivot(&mut self, leaving: IntVar, row: &Row, entering: IntVar, factor: &Integer) {
        let sign = if factor.is_negative() { Integer::MINUS_ONE } else { Integer::ONE };
        let mut summands = combine(&sign, &[(leaving, row.scale.clone())], &-&sign, &row.summands);
        remove(&mut summands, entering);
        let solved = Row { scale: factor.abs(), summands };

        self.replace_row(leaving, None);
        for basic in std::mem::take(&mut self.links[entering.index()].column) {
            if let Some(old) = &self.links[basic.index()].row
                && let Some(factor) = coefficient(&old.summands, entering)
            {
                let new = old.substituted(entering, factor, &solved);
                self.work += new.summands.len() as u64;
                self.replace_row(basic, Some(new));
            }
        }
        if self.definition(entering).is_empty() {
            self.replace_row(entering, Some(solved));
        }
        self.links[leaving.index()].is_basic = false;
        self.links[entering.index()].is_basic = true;
    }

    fn replace_row(&mut self, basic: IntVar, row: Option<Row>) {
        let old = self.links[basic.index()].row.take();
        let mut old = old.iter().flat_map(|row| &row.summands).map(|(var, _)| *var).peekable();
        for new in row.iter().flat_map(|row| &row.summands).map(|(var, _)| *var) {
            while let Some(gone) = old.next_if(|var| *var < new) {
                self.leave_column(gone, basic);
            }
            if old.next_if_eq(&new).is_none() {
                self.links[new.index()].column.push(basic);
            }
        }
        old.for_each(|gone| self.leave_column(gone, basic));
        self.links[basic.index()].row = row;
    }

    fn leave_column(&mut self, var: IntVar, basic: IntVar) {
        let column = &mut self.links[var.index()].column;
        if let Some(position) = column.iter().position(|own| *own == basic) {
            column.swap_remove(position);
        }
    }
}
