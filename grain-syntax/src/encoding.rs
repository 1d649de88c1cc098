//! Turns the bytes of a file, however it was saved, into text and back.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

const BOM: &str = "\u{feff}";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 {
        bom: bool,
    },
    Utf16 {
        big_endian: bool,
        bom: bool,
    },
    /// Latin-1 as Windows extends it: the reading of any bytes that are not Unicode.
    Latin1,
}

impl Encoding {
    /// The text, without a byte-order mark, and the encoding that it had.
    pub fn decode(bytes: &[u8]) -> (String, Encoding) {
        let (utf16, bom) = match bytes {
            [0xff, 0xfe, ..] => (Some(false), 2),
            [0xfe, 0xff, ..] => (Some(true), 2),
            [0xef, 0xbb, 0xbf, ..] => (None, 3),
            // Without a mark, UTF-16 shows in the first character, which is ASCII in any script.
            [1..=255, 0, ..] => (Some(false), 0),
            [0, 1..=255, ..] => (Some(true), 0),
            _ => (None, 0),
        };
        let (bytes, bom) = (&bytes[bom..], bom > 0);
        let (decoder, encoding) = match (utf16, std::str::from_utf8(bytes)) {
            (Some(big_endian), _) => {
                (if big_endian { UTF_16BE } else { UTF_16LE }, Encoding::Utf16 { big_endian, bom })
            }
            (None, Ok(text)) => return (text.to_owned(), Encoding::Utf8 { bom }),
            (None, Err(_)) => (WINDOWS_1252, Encoding::Latin1),
        };
        (decoder.decode_without_bom_handling(bytes).0.into_owned(), encoding)
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        let marked = |bom: bool| if bom { format!("{BOM}{text}") } else { text.to_owned() };
        match self {
            Encoding::Utf8 { bom } => marked(bom).into_bytes(),
            Encoding::Utf16 { big_endian, bom } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                marked(bom).encode_utf16().flat_map(bytes).collect()
            }
            Encoding::Latin1 => WINDOWS_1252.encode(text).0.into_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_is_recognised_and_survives_a_round_trip() {
        let text = "// Größe €\r\nlife = 1.0;";
        let mut encodings = vec![Encoding::Latin1];
        for bom in [false, true] {
            encodings.push(Encoding::Utf8 { bom });
            encodings.extend([false, true].map(|big_endian| Encoding::Utf16 { big_endian, bom }));
        }
        for encoding in encodings {
            assert_eq!(Encoding::decode(&encoding.encode(text)), (text.to_owned(), encoding));
        }
    }
}
