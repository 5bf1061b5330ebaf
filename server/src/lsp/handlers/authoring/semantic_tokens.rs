//! `textDocument/semanticTokens/full`: what each name is. The grammar colours the rest.

use setspec_language::{FileId, SymbolKind};
use tower_lsp::lsp_types::*;

use crate::lsp::documents::analysis::Analysis;

const TYPES: [SemanticTokenType; 8] = [
    SemanticTokenType::TYPE,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::CLASS,
    SemanticTokenType::METHOD,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::PARAMETER,
    SemanticTokenType::VARIABLE,
];
const MODIFIERS: [SemanticTokenModifier; 3] =
    [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY, SemanticTokenModifier::MODIFICATION];
const DECLARED: u32 = 1;
const CONSTANT: u32 = 2;
const PRIMED: u32 = 4;

pub fn options() -> SemanticTokensOptions {
    let legend = SemanticTokensLegend { token_types: TYPES.to_vec(), token_modifiers: MODIFIERS.to_vec() };
    SemanticTokensOptions {
        legend,
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..SemanticTokensOptions::default()
    }
}

pub fn all(analysis: &Analysis) -> Option<SemanticTokensResult> {
    if analysis.spec.notation.profile().is_guest {
        return None;
    }
    let (index, text) = (&analysis.spec.index, &analysis.spec.sources.files().first()?.text);
    let declarations = index.symbols().map(|(_, symbol)| (symbol.name_span, symbol.kind, DECLARED));
    let uses = index
        .references()
        .iter()
        .map(|own| (own.span, index.symbol(own.symbol).kind, if own.writes { PRIMED } else { 0 }));
    let mut names: Vec<_> =
        declarations.chain(uses).filter(|(span, ..)| span.file == FileId::ROOT && span.start < span.end).collect();
    names.sort_by_key(|(span, ..)| span.start);
    let (mut data, mut previous) = (Vec::new(), 0..0);
    for (span, kind, modifiers) in names {
        let name = analysis.spec.sources.text(span);
        let Some(token_type) =
            token_type(kind).filter(|_| previous.end <= span.start as usize && !name.contains(['\n', '\r']))
        else {
            continue;
        };
        // Counting from the last name, and not from the start of the line, keeps a very long line cheap.
        let between = text.get(previous.start..span.start as usize)?;
        data.push(SemanticToken {
            delta_line: (between.matches(['\n', '\r']).count() - between.matches("\r\n").count()) as u32,
            delta_start: between.rsplit(['\n', '\r']).next()?.encode_utf16().count() as u32,
            length: name.encode_utf16().count() as u32,
            token_type,
            token_modifiers_bitset: modifiers | if kind == SymbolKind::Constant { CONSTANT } else { 0 },
        });
        previous = span.range();
    }
    Some(SemanticTokens { result_id: None, data }.into())
}

fn token_type(kind: SymbolKind) -> Option<u32> {
    let wanted = match kind {
        SymbolKind::Init => return None,
        SymbolKind::Type => SemanticTokenType::TYPE,
        SymbolKind::EnumValue => SemanticTokenType::ENUM_MEMBER,
        SymbolKind::Machine | SymbolKind::Copy => SemanticTokenType::CLASS,
        SymbolKind::Operation => SemanticTokenType::METHOD,
        SymbolKind::Variable | SymbolKind::Field => SemanticTokenType::PROPERTY,
        SymbolKind::Parameter | SymbolKind::Output => SemanticTokenType::PARAMETER,
        SymbolKind::Constant | SymbolKind::Local => SemanticTokenType::VARIABLE,
        _ => SemanticTokenType::FUNCTION,
    };
    TYPES.iter().position(|own| *own == wanted).map(|position| position as u32)
}
