//! Withdrawal codes, made to be copied by hand: Crockford's base 32, with a check character.

use std::fmt;

const DIGITS: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const LENGTH: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code([u8; LENGTH]);

impl Code {
    pub fn from_entropy(bytes: [u8; LENGTH]) -> Self {
        let mut digits = bytes.map(|byte| byte % 32);
        digits[LENGTH - 1] = check(&digits[..LENGTH - 1]);
        Self(digits)
    }

    /// Any letter case, with or without gaps, and O, I or L for the digits that they look like.
    pub fn parse(text: &str) -> Option<Self> {
        let digit = |letter: char| {
            let letter = match letter.to_ascii_uppercase() {
                'O' => '0',
                'I' | 'L' => '1',
                other => other,
            };
            DIGITS.iter().position(|&digit| char::from(digit) == letter).map(|value| value as u8)
        };
        let letters = text.chars().filter(|letter| letter.is_alphanumeric());
        let digits = letters.map(digit).collect::<Option<Vec<u8>>>()?.try_into().ok()?;
        Some(Self(digits)).filter(|&code| code == Self::from_entropy(digits))
    }
}

/// A polynomial over the field of 32 elements, which catches any one slip and any swap of neighbours.
fn check(digits: &[u8]) -> u8 {
    let doubled = |sum: u8| if sum >= 16 { (sum << 1) ^ 0b10_0101 } else { sum << 1 };
    digits.iter().fold(0, |sum, digit| doubled(sum ^ digit))
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letters: String = self.0.iter().map(|&d| char::from(DIGITS[usize::from(d)])).collect();
        write!(out, "{}-{}", &letters[..LENGTH / 2], &letters[LENGTH / 2..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use throng_methods::geometry::scramble;

    #[test]
    fn a_code_survives_handwriting_and_no_slip_makes_another() {
        for seed in 0..50 {
            let code =
                Code::from_entropy(std::array::from_fn(|at| scramble(seed * 10 + at as u32) as u8));
            let copied = code.to_string().to_lowercase().replace('0', "O").replace('1', "l");
            assert_eq!(Code::parse(&copied.replace('-', " ")), Some(code));
            for at in 0..LENGTH {
                let mut slips = vec![code; 32];
                (1..32).for_each(|by| slips[by].0[at] ^= by as u8);
                slips[0].0.swap(at, at.saturating_sub(1));
                slips.retain(|slip| *slip != code);
                assert!(slips.iter().all(|slip| Code::parse(&slip.to_string()).is_none()));
            }
        }
    }
}
