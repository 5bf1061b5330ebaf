//! The external functions, predicates and substitutions of the definition files that come with ProB, and the library
//! machines that come with Atelier B.

const LIBRARIES: [(&str, &str); 9] = [
    ("CHOOSE.def", "CHOOSE MU"),
    ("SORT.def", "SORT SQUASH REPLACE LESS"),
    ("SCCS.def", "SCCS CLOSURE1"),
    ("AssertionPredicates.def", "ASSERT_TRUE ASSERT_EXPR"),
    ("LibraryBits.def", "BNOT BAND BOR BXOR BLSHIFT BRSHIFT"),
    ("LibraryIO.def", "printf fprintf PRINTF FPRINTF PRINT TPRINTF dprintf observe observe_fun DEBUGT"),
    ("LibraryMath.def", "SIN COS TAN SINx COSx TANx LOGx GCD LCM ABS SIGN MSB SQRT FACTORIAL FDIV CDIV RANDOM"),
    (
        "LibraryReals.def",
        "RADD RSUB RMUL RDIV RINV RPI RZERO RONE REULER RSIN RCOS RTAN RSQRT RABS REXP RLOG RPOW ROUND RSIGN RMAX RMIN \
         RLT RLEQ RGT RGEQ REQ RNEQ",
    ),
    (
        "LibraryStrings.def",
        "STRING_APPEND STRING_LENGTH STRING_SPLIT STRING_JOIN STRING_CONC STRING_REV STRING_CHARS STRING_CODES \
         CODES_TO_STRING STRING_TO_INT STRING_IS_INT STRING_IS_NUMBER STRING_TO_ENUM STRING_TO_UPPER STRING_TO_LOWER \
         STRING_REPLACE SUB_STRING INT_TO_STRING TO_STRING FORMAT_TO_STRING",
    ),
];

/// `None` unless ProB has a file of this name.
pub(super) fn externals(file: &str) -> Option<impl Iterator<Item = &'static str>> {
    LIBRARIES.iter().find(|(name, _)| *name == file).map(|(_, names)| names.split(' '))
}

/// Where the supplied machines seem to lie. No file is read from there.
pub(super) const FOLDER: &str = "(supplied)";

/// The text of a machine that projects use without keeping a copy.
pub(super) fn machine(name: &str) -> Option<&'static str> {
    match name {
        "BASIC_IO" => Some(include_str!("library/BASIC_IO.mch")),
        "BASIC_ARRAY_VAR" => Some(include_str!("library/BASIC_ARRAY_VAR.mch")),
        _ => None,
    }
}
