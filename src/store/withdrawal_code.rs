//! The codes with which visitors withdraw their gestures. They are made to be copied by hand:
//! Crockford's base 32, with a check character.

use std::fmt;

const DIGITS: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const LENGTH: usize = 10;

/// A withdrawal code such as `7KQ2M-X94TB`, held as digits from 0 to 31. The last is the check
/// digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WithdrawalCode([u8; LENGTH]);

impl WithdrawalCode {
    /// Takes a digit from each byte, then replaces the last with the check digit.
    pub(super) fn from_random_bytes(bytes: [u8; LENGTH]) -> Self {
        let mut digits = bytes.map(|byte| byte % 32);
        digits[LENGTH - 1] = check_digit(&digits[..LENGTH - 1]);
        Self(digits)
    }

    /// Reads a code in any letter case, with or without gaps, and with O, I or L for the digits
    /// that they look like. Returns `None` if the check digit does not match.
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
        let digits: [u8; LENGTH] =
            letters.map(digit).collect::<Option<Vec<u8>>>()?.try_into().ok()?;
        (digits[LENGTH - 1] == check_digit(&digits[..LENGTH - 1])).then_some(Self(digits))
    }
}

/// Evaluates the digits as a polynomial over GF(32). The result changes with any one wrong digit,
/// and with any swap of two neighbours.
fn check_digit(digits: &[u8]) -> u8 {
    let doubled = |sum: u8| if sum >= 16 { (sum << 1) ^ 0b10_0101 } else { sum << 1 };
    digits.iter().fold(0, |sum, digit| doubled(sum ^ digit))
}

impl fmt::Display for WithdrawalCode {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letters: String = self.0.iter().map(|&d| char::from(DIGITS[usize::from(d)])).collect();
        write!(out, "{}-{}", &letters[..LENGTH / 2], &letters[LENGTH / 2..])
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 50,
            rng_seed: RngSeed::Fixed(0),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_code_survives_being_copied_by_hand(bytes: [u8; LENGTH]) {
            let code = WithdrawalCode::from_random_bytes(bytes);
            let copied = code.to_string().to_lowercase().replace('0', "O").replace('1', "l");
            prop_assert_eq!(WithdrawalCode::parse(&copied.replace('-', " ")), Some(code));
        }

        #[test]
        fn one_wrong_digit_or_swap_never_makes_another_code(bytes: [u8; LENGTH]) {
            let code = WithdrawalCode::from_random_bytes(bytes);
            for at in 0..LENGTH {
                for difference in 1..32 {
                    let mut wrong = code;
                    wrong.0[at] ^= difference;
                    prop_assert_eq!(WithdrawalCode::parse(&wrong.to_string()), None);
                }
                let mut swapped = code;
                swapped.0.swap(at, at.saturating_sub(1));
                prop_assert!(swapped == code || WithdrawalCode::parse(&swapped.to_string()).is_none());
            }
        }
    }
}
