//! An import in the portal.

use crate::prelude::*;

#[tokio::test]
async fn one_file_makes_the_units_mails_nobody_and_gives_back_its_bad_lines() -> TestResult {
    let world = World::start().await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let mut file = "E-post;Navn;Fylke;Lokallag\nper@;Per Feil;Agder;Os\n\
        liv@example.org;Liv Moen;Agder;Kristiansnad\n"
        .to_owned();
    for number in 0..200 {
        file += &format!(
            "m{number}@example.org;Ola Hansen;{};Kristiansand\n",
            ["Agder", "Troms"][number % 2]
        );
    }
    let preview = ingrid.preview(file).await?;
    preview.says("201 will be loaded").says("Is it Agder/Kristiansand?").says("line 2:");
    let all_new = ingrid.follow(&preview, "See all: New").await?;
    assert_eq!(
        ingrid.follow(all_new.says("Page 1 of 2"), "Next page").await?.texts("main li").len(),
        51
    );

    let done = ingrid.press(&preview, "Import", &[]).await?;
    let to_mend =
        ingrid.follow(done.says("Invited or loaded: 201."), "Download the lines").await?.html;
    assert!(
        to_mend.lines().count() == 2 && to_mend.contains("per@;Per Feil;Agder;Os;"),
        "{to_mend}"
    );
    assert!(world.mail_for("m1").await?.is_empty());

    let due = ingrid.follow(&done, "Send the invitations that wait (201)").await?;
    let troms = ingrid.press(&due, "Preview", &[("unit_search", "Troms")]).await?;
    ingrid.press(troms.says("People that it changes: 100."), "Yes", &[]).await?;
    assert_eq!((world.mail_for("m1").await?.len(), world.mail_for("m2").await?.len()), (1, 0));
    Ok(())
}

#[tokio::test]
async fn what_is_confirmed_is_what_was_shown() -> TestResult {
    let world = World::start().await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let preview = ingrid.preview("E-post;Navn\ncoordinator@example.org;Torstein Solberg\n").await?;
    let again =
        ingrid.press(preview.says("0 deactivated"), "Import", &[("remove_missing", "yes")]).await?;
    again.says("nothing is imported yet").says("1 deactivated");
    assert_eq!(world.user("mentor", "status").await?, "active");

    world.joined("ola", json!({})).await?;
    ingrid.press(&again, "Import", &[]).await?.says("Deactivated: 1.");
    assert_eq!(
        [world.user("mentor", "status").await?, world.user("ola", "status").await?],
        ["deactivated", "active"]
    );
    Ok(())
}

#[tokio::test]
async fn columns_can_be_chosen_for_a_file_that_is_refused_and_the_upload_is_kept() -> TestResult {
    let world = World::start().await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let file =
        "Medlemmer 2030;;;\nKontakt;Navn;Tlf;Tlf\nola@example.org;Ola Hansen;41234567;47654321\n";
    let unknown = ingrid.preview(file).await?;
    let doubled = ingrid
        .press(unknown.says("No line names the columns"), "Preview again", &[("column_A", "email")])
        .await?;
    let read =
        ingrid.press(doubled.says("two columns"), "Preview again", &[("column_C", "none")]).await?;
    ingrid.press(read.says("1 will be loaded"), "Import", &[]).await?;
    ingrid.member("Ola").await?.says("+4747654321");
    Ok(())
}

#[tokio::test]
async fn an_import_that_is_confirmed_but_not_done_is_shown_as_under_way_and_arrives() -> TestResult
{
    let world = World::start().await?;
    let ingrid = Browser::signed_in(&world, "admin").await?;
    let preview = ingrid
        .preview("E-post;Fornavn;Etternavn\nola@example.org;Ola;Sen\ngro@example.org;Gro;Sen\n")
        .await?;
    world.database.fail_at_second("Sen").await?;
    let under_way = ingrid.press(&preview, "Import", &[]).await?;
    under_way.says("It is under way");

    world.database.mend().await?;
    world.advance(10 * MINUTE);
    world.run_jobs().await?;
    ingrid.follow(&under_way, "Look again").await?.says("Invited or loaded: 2.");
    Ok(())
}
