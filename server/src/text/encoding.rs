//! The one place where a file's bytes become text, and text becomes the same kind of bytes again.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use setspec_language::limits::FILE_BYTES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 {
        bom: bool,
    },
    Utf16 {
        big_endian: bool,
        bom: bool,
    },
    Windows1252,
    /// UTF-8 with stray bytes, which are read as Windows-1252. It cannot be written back.
    Mixed,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Decoded {
    /// Without the byte-order mark, and with the line ends of the file.
    pub text: String,
    pub encoding: Encoding,
}

/// The error is a sentence for the user, such as "There is no such file."
pub fn read(path: &Path) -> Result<Decoded, String> {
    let explain = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => "There is no such file.".to_owned(),
        ErrorKind::PermissionDenied => "Permission to read it was denied.".to_owned(),
        _ => format!("The system says: {error}."),
    };
    // Opening a named pipe or a terminal would wait for ever.
    let metadata = path.metadata().map_err(explain)?;
    if !metadata.is_file() {
        return Err(if metadata.is_dir() { "It is a folder." } else { "It is not a regular file." }.to_owned());
    }
    let limit = FILE_BYTES as u64 + 1;
    let mut bytes = Vec::with_capacity(metadata.len().min(limit) as usize + 1);
    File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)).map_err(explain)?;
    if bytes.len() > FILE_BYTES {
        return Err(format!("It is larger than the limit of {} MB.", FILE_BYTES >> 20));
    }
    decode(bytes)
}

pub fn decode(bytes: Vec<u8>) -> Result<Decoded, String> {
    let decoded = match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err("It is in UTF-32; save it as UTF-8.".to_owned()),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, false, true)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, true, true)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] => eight_bit(rest.to_vec(), true),
        unmarked => match unmarked_utf16_is_big_endian(unmarked) {
            Some(big_endian) => utf16(unmarked, big_endian, false)?,
            None => eight_bit(bytes, false),
        },
    };
    if decoded.text.contains('\0') {
        return Err("It holds zero bytes, so it is not text in UTF-8, UTF-16 or Windows-1252.".to_owned());
    }
    Ok(decoded)
}

/// Specifications are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16_is_big_endian(bytes: &[u8]) -> Option<bool> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (even.max(odd) * 8 > sample.len() && even != odd).then_some(even > odd)
}

fn utf16(bytes: &[u8], big_endian: bool, bom: bool) -> Result<Decoded, String> {
    let codec = if big_endian { UTF_16BE } else { UTF_16LE };
    let text = codec
        .decode_without_bom_handling_and_without_replacement(bytes)
        .ok_or("It starts as UTF-16, but is cut short or damaged.")?;
    Ok(Decoded { text: text.into_owned(), encoding: Encoding::Utf16 { big_endian, bom } })
}

fn eight_bit(bytes: Vec<u8>, bom: bool) -> Decoded {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return Decoded { text, encoding: Encoding::Utf8 { bom } },
        Err(error) => error.into_bytes(),
    };
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let symbols: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let strays = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    // Windows-1252 text is valid UTF-8 here and there by chance, but not as often as it is invalid.
    if !bom && symbols < strays {
        return Decoded { text: legacy(&bytes).into_owned(), encoding: Encoding::Windows1252 };
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&legacy(chunk.invalid()));
    }
    Decoded { text, encoding: Encoding::Mixed }
}

impl Encoding {
    /// The bytes of `text` in this encoding, with the byte-order mark if the file had one.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, String> {
        match self {
            Self::Utf8 { bom } => Ok([if bom { "\u{FEFF}" } else { "" }, text].concat().into_bytes()),
            Self::Utf16 { big_endian, bom } => {
                let units = bom.then_some(0xFEFF).into_iter().chain(text.encode_utf16());
                Ok(units.flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect())
            }
            Self::Windows1252 => match WINDOWS_1252.encode(text) {
                (bytes, _, false) => Ok(bytes.into_owned()),
                _ => Err("It is in Windows-1252, which lacks some of the symbols; save it as UTF-8.".to_owned()),
            },
            Self::Mixed => Err("It mixes UTF-8 with another encoding; save it as UTF-8.".to_owned()),
        }
    }

    /// What to tell the user if the file has errors, because nothing in the file confirms this encoding.
    pub fn doubt(self) -> Option<&'static str> {
        match self {
            Self::Windows1252 => Some("This file is not UTF-8, so it was read as Windows-1252."),
            Self::Mixed => Some("Some bytes of this file are not UTF-8, so they were read as Windows-1252."),
            Self::Utf8 { .. } | Self::Utf16 { .. } => None,
        }
    }
}

#[cfg(test)]
#[path = "../../tests/unit/encoding.rs"]
mod tests;
