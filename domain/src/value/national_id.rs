use chrono::NaiveDate;

use crate::{Result, Rule, Secret};

/// A Norwegian birth number or D-number. It cannot be printed or serialised.
#[derive(Clone, Debug)]
pub struct NationalId {
    digits: Secret,
    is_synthetic: bool,
}

impl NationalId {
    /// Reads eleven digits with a real date and right mod-11 check digits.
    pub fn parse(text: &str) -> Result<Self> {
        let refusal = || Rule::NationalIdLuhnCheck.on("national_id");
        let digits: Option<Vec<u32>> = text.chars().map(|digit| digit.to_digit(10)).collect();
        let digits = digits.filter(|digits| digits.len() == 11).ok_or_else(refusal)?;
        let remainder =
            |weights: &[u32]| weights.iter().zip(&digits).map(|(w, d)| w * d).sum::<u32>() % 11;
        // From 2032 the first remainder may be up to 3, also for people born earlier.
        let is_checked = remainder(&[3, 7, 6, 1, 8, 9, 4, 5, 2, 1]) <= 3
            && remainder(&[5, 4, 3, 2, 7, 6, 5, 4, 3, 2, 1]) == 0;

        // A D-number adds 40 to the day, and a test number 80 to the month. The century is unknown,
        // so the year is read in one where 00 is a leap year.
        let [day, month, year] = [0, 2, 4].map(|at| digits[at] * 10 + digits[at + 1]);
        let date = NaiveDate::from_ymd_opt(
            2000 + year.cast_signed(),
            month % 80,
            day.checked_sub(40).unwrap_or(day),
        );
        if is_checked && date.is_some() {
            Ok(Self { digits: text.into(), is_synthetic: month > 80 })
        } else {
            Err(refusal())
        }
    }

    /// Whether it is a test number, which belongs to nobody.
    pub fn is_synthetic(&self) -> bool {
        self.is_synthetic
    }

    /// The digits.
    pub fn expose(&self) -> &str {
        self.digits.expose()
    }
}
