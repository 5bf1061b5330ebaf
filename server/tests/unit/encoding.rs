use super::*;

#[test]
fn every_encoding_is_recognised_and_written_back() {
    let text = "lemma café: 1 × 1 = 1\r\n";
    let utf16 = [(false, false), (false, true), (true, false), (true, true)]
        .map(|(big_endian, bom)| Encoding::Utf16 { big_endian, bom });
    let others = [Encoding::Utf8 { bom: false }, Encoding::Utf8 { bom: true }, Encoding::Windows1252];
    for encoding in utf16.into_iter().chain(others) {
        let bytes = encoding.encode(text).unwrap();
        assert_eq!(decode(bytes), Ok(Decoded { text: text.to_owned(), encoding }));
    }
}

#[test]
fn a_stray_byte_does_not_spoil_the_symbols_around_it() {
    let bytes = [b"// caf\xE9\n", "x ∈ S".as_bytes()].concat();
    assert_eq!(decode(bytes), Ok(Decoded { text: "// café\nx ∈ S".to_owned(), encoding: Encoding::Mixed }));
}

#[test]
fn what_cannot_be_read_or_written_is_named() {
    assert!(decode(vec![0xFF, 0xFE, 0, 0, b'a', 0, 0, 0]).unwrap_err().contains("UTF-32"));
    assert!(decode(vec![0xFF, 0xFE, b'a']).unwrap_err().contains("cut short"));
    assert!(decode(b"\x7FELF\x02\x01\x01\0\0\0\0\0".to_vec()).unwrap_err().contains("zero bytes"));
    assert!(Encoding::Windows1252.encode("∈").unwrap_err().contains("lacks"));
}
