//! What holds for any input. Every run uses the same seed.

use meander_domain::collation::sort_key;
use meander_domain::{Account, Hierarchy, NationalId, Phone, Placement, PublicKey, Scope};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use strum::IntoEnumIterator;

use crate::prelude::*;

fn name(text: &str) -> Name {
    Name::parse(text, "name").unwrap()
}

/// One of the things that can happen to an account in one of seven organisations.
fn step(
    account: &Account,
    kind: u8,
    organization: &Organization,
    now: Timestamp,
) -> Result<Account> {
    let mut next = account.clone();
    let id = organization.id;
    let by = Uuid::nil();
    let placement = |role| Placement::new(role, &Scope::Unnamed, &[], None, &Hierarchy::default());
    match kind {
        0..=2 => next.invite(organization, placement(Role::PeerMentor)?, None, now)?,
        3..=5 => next.accept(id, now)?,
        6 => next.pause(id, PauseAuthor::Person, None, Some(now + 3 * DAY), now)?,
        7 => next.resume(id, PauseAuthor::Admin, now)?,
        8 => next.place(id, placement(Role::Coordinator)?, None, now)?,
        9 => next.make_primary(id)?,
        10 if now.seconds() / 86_400 % 2 == 0 => next.bar(now)?,
        10 => next.set_hold(id, true, now)?,
        11 => next.lift_bar(now)?,
        12 => next.set_hold(id, false, now)?,
        13 => next.end_membership(id, None, by, now)?,
        _ => next.apply_due_changes(now)?,
    }
    Ok(next)
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_parsed_value_parses_to_itself(text in "\\PC{0,30}|[ a-zæøåÆØÅA-Z.+\u{200b}\u{30a}]{1,9}@[a-zA-Zø]{1,\
        6}\\.no ?|[+0-9 ()-]{8,14}") {
        if let Ok(email) = Email::parse(&text) {
            prop_assert_eq!(Email::parse(email.as_str()), Ok(email));
        }
        if let Ok(phone) = Phone::parse(&text) {
            prop_assert_eq!(Phone::parse(phone.as_str()), Ok(phone));
        }
        if let Ok(parsed) = Name::parse(&text, "name") {
            prop_assert!(!parsed.as_str().contains(char::is_control));
            prop_assert_eq!(name(parsed.as_str()), parsed);
        }
        prop_assert!(PublicKey::parse(&text).is_err());
    }

    #[test]
    fn a_norwegian_number_is_one_value_however_it_is_written(digits in "[2-9][0-9]{7}",
        prefix in "|\\+47 ?|0047 ?|\\(\\+47\\) ", at in 0..8_usize) {
        let typed = format!("{prefix}{} {}", &digits[..at], &digits[at..]);
        prop_assert_eq!(Phone::parse(&typed)?.as_str().to_owned(), format!("+47{digits}"));
    }

    #[test]
    fn an_address_is_one_value_in_any_case(address in "[a-zæøå]{1,9}@[a-z]{1,9}\\.no") {
        prop_assert_eq!(Email::parse(&format!(" {}\t", address.to_uppercase()))?.as_str().to_owned(), address);
    }

    #[test]
    fn a_time_reads_back_and_sorts_as_its_text(a in any::<i64>(), b in 0..4_000_000_000_000_i64) {
        let a = Timestamp::from_millis(a);
        let b = Timestamp::from_millis(b);
        prop_assert_eq!(a.to_string().parse(), Ok(a));
        prop_assert_eq!(a.cmp(&b), a.to_string().cmp(&b.to_string()));
    }

    #[test]
    fn order_follows_the_norwegian_alphabet_in_any_case(a in "[b-zæøå]{1,5}", b in "[b-zæøå]{1,5}") {
        let places = |word: &str| Vec::from_iter(word.chars().map(|it| "bcdefghijklmnopqrstuvwxyzæøå".find(it)));
        prop_assert_eq!(sort_key(&a.to_uppercase()).cmp(&sort_key(&b)), places(&a).cmp(&places(&b)));
    }

    #[test]
    fn one_wrong_digit_spoils_a_national_number(at in 0..11_usize, shift in 1..10_u8) {
        let mut digits = synthetic_national_id().into_bytes();
        digits[at] = b'0' + (digits[at] - b'0' + shift) % 10;
        prop_assert!(NationalId::parse(&String::from_utf8(digits)?).is_err());
    }

    #[test]
    fn no_sequence_of_changes_breaks_an_accounts_invariants(steps in prop::collection::vec((0..15_u8, 0..7_usize,
        0..2_u32), 0..200)) {
        let mut now = Timestamp::from_seconds(1_800_000_000);
        let organizations: Vec<_> = (0..7).map(|_| Organization::new(&name("Lag"), now)).collect();
        let mut account = Account::new(User::new(None, name("Ola"), name("Hansen"), now));
        for (kind, index, days) in steps {
            now = now + days * DAY;
            account = step(&account, kind, &organizations[index], now).unwrap_or(account);
            let user = &account.user;
            let live = account.live_memberships().map(|membership| &membership.record).collect::<Vec<_>>();
            prop_assert!(live.len() <= 5);
            let all_held = !live.is_empty() && live.iter().all(|it| it.is_suspended);
            prop_assert!(live.is_empty() || (user.status == UserStatus::Suspended) == (user.is_barred || all_held));
            prop_assert_eq!(account.memberships.iter().filter(|it| it.record.is_primary).count(),
                account.memberships.len().min(1));
            prop_assert!(live.is_empty() || live.iter().any(|it| it.is_primary));
            prop_assert_eq!(user.status == UserStatus::Deactivated, user.deactivated_at.is_some());
            prop_assert!(user.status != UserStatus::Deactivated || live.is_empty());
            if user.status.is_active() {
                prop_assert_eq!(user.status == UserStatus::Paused,
                    !live.is_empty() && live.iter().all(|it| it.status == MembershipStatus::Paused));
            }
            for held in &account.memberships {
                let membership = &held.record;
                prop_assert_eq!(membership.status == MembershipStatus::Paused, membership.paused_at.is_some());
                prop_assert_eq!(membership.status == MembershipStatus::Deactivated,
                    membership.deactivated_at.is_some());
                prop_assert_eq!(membership.status == MembershipStatus::Deactivated, held.held_role.is_none());
            }
        }
    }
}

/// The first valid test number of 17 May 1990.
pub fn synthetic_national_id() -> String {
    (10_000..)
        .map(|rest| format!("178590{rest}"))
        .find(|digits| NationalId::parse(digits).is_ok())
        .unwrap()
}

#[test]
#[ignore = "needs MEANDER_VECTORS"]
fn the_national_number_vectors_pass() {
    let table = vectors("national-id.csv");
    assert!(table.lines().count() > 10);
    for row in table.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>()) {
        let verdict = NationalId::parse(row[0])
            .map_or("invalid", |it| if it.is_synthetic() { "synthetic" } else { "valid" });
        assert_eq!(verdict, row[1], "{}", row[2]);
    }
}

#[test]
fn every_error_has_a_sentence_in_both_languages_that_can_be_read_aloud() {
    let errors = MeanderError::iter()
        .chain(Rule::iter().map(Into::into))
        .chain(Limit::iter().map(Into::into))
        .chain(SignInFault::iter().map(Into::into))
        .chain(EndReason::iter().map(|reason| MeanderError::SessionEnded { reason }));
    for error in errors {
        let bokmal = error.sentence("nn-NO");
        let english = error.sentence("de");
        assert_ne!(bokmal, english);
        for sentence in [bokmal, english] {
            assert!(
                sentence.ends_with('.')
                    && sentence.chars().all(|it| it.is_alphanumeric() || " ,.'-".contains(it)),
                "{sentence}"
            );
        }
    }
}
