//! The reader of `.sets` files.

use crate::{Loader, Specification};

pub(crate) fn read(spec: &mut Specification, _loader: &mut dyn Loader) {
    spec.refuse(".sets");
}
