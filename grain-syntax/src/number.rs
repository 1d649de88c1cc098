//! The value of a numeric literal.

use crate::ast::Literal;

/// The literal that `text` spells, or why it is none.
pub(crate) fn parse(text: &str) -> Result<Literal, String> {
    let hex = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
    if hex.is_none() && text.contains(['.', 'e', 'E']) {
        let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
        return digits.parse().map(Literal::Float).map_err(|_| format!("`{text}` is not a number"));
    }
    let body = hex.unwrap_or(text);
    let (digits, unsigned) = body.strip_suffix(['u', 'U']).map_or((body, false), |digits| (digits, true));
    let radix = match hex {
        Some(_) => 16,
        None if digits.starts_with('0') => 8,
        None => 10,
    };
    let all_in = |digits: &str, radix: u32| !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
    if !all_in(digits, radix) {
        return Err(match text.strip_suffix(['f', 'F']) {
            Some(whole) if all_in(whole, 10) => format!("`{text}` needs a decimal point: write `{whole}.0`"),
            _ if all_in(digits, 10) => format!("`{text}` starts with 0, so it is octal and cannot hold 8 or 9"),
            _ => format!("`{text}` is not a number"),
        });
    }
    let bits = u32::from_str_radix(digits, radix).map_err(|_| format!("`{text}` does not fit in 32 bits"))?;
    Ok(if unsigned { Literal::Uint(bits) } else { Literal::Int(bits as i32) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings() {
        assert_eq!(parse("017"), Ok(Literal::Int(15)));
        assert_eq!(parse("0xEFu"), Ok(Literal::Uint(239)));
        assert_eq!(parse("0xFFFFFFFF"), Ok(Literal::Int(-1)));
        assert_eq!(parse(".5e1F"), Ok(Literal::Float(5.0)));
        assert_eq!(parse("1."), Ok(Literal::Float(1.0)));
        for wrong in ["1f", "09", "0x", "1e", "1.0.0", "4294967296", "2d", "1.0lf"] {
            assert!(parse(wrong).is_err(), "{wrong}");
        }
    }
}
