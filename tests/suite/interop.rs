//! Against other people's implementations: an OAuth client, an OpenID provider and a mail server.

use std::process::Stdio;

use tokio::io::{AsyncBufReadExt, BufReader, Lines};
use tokio::process::{Child, ChildStdout, Command};

use crate::prelude::*;
use crate::providers::{RETURN_TO, request};

/// Runs a script from tests/interop, which is killed when this is dropped.
fn script(
    program: &str,
    name: &str,
    arguments: &[&str],
) -> TestResult<(Child, Lines<BufReader<ChildStdout>>)> {
    let mut command = Command::new(program);
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/interop")).arg(name).args(arguments);
    let mut child = command.stdout(Stdio::piped()).kill_on_drop(true).spawn()?;
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    Ok((child, lines))
}

#[tokio::test]
#[ignore = "needs Node, and `npm ci` in tests/interop"]
async fn oauth4webapi_discovers_refreshes_and_calls_with_dpop() -> TestResult {
    let world = World::start().await?;
    let (_node, mut lines) = script(
        "node",
        "oauth-client.mjs",
        &[world.url("/").as_str(), "mentor@example.org", world.password_of("mentor")],
    )?;
    let me: Value = serde_json::from_str(&lines.next_line().await?.unwrap())?;
    assert!(me["user"]["first_name"] == "Kari" && world.link.count("/v1/token") == 1);
    Ok(())
}

/// Follows redirects, with cookies, until one leaves the web.
async fn browse(world: &World, mut url: Url) -> TestResult<Url> {
    let mut cookies = Vec::new();
    while url.scheme() == "http" {
        let reply = world.http.get(url.clone()).header("cookie", cookies.join("; ")).send().await?;
        cookies.splice(
            ..0,
            reply
                .headers()
                .get_all("set-cookie")
                .iter()
                .map(|it| it.to_str().unwrap().split(';').next().unwrap().to_owned()),
        );
        let Some(location) = reply.headers().get("location") else {
            anyhow::bail!("{}", reply.text().await?)
        };
        url = url.join(location.to_str()?)?;
    }
    Ok(url)
}

#[tokio::test]
#[ignore = "needs Node, and `npm ci` in tests/interop"]
async fn bankid_and_vipps_run_end_to_end_against_a_certified_provider() -> TestResult {
    for method in [SignInMethod::Bankid, SignInMethod::Vipps] {
        let mut world = World::start().await?;
        let number = crate::properties::synthetic_national_id();
        let callback = world.url(&format!("/v1/visits/{method}/callback"));
        let (_node, mut lines) =
            script("node", "provider.mjs", &[&method.to_string(), callback.as_str(), &number])?;
        let client = json!({ "issuer": lines.next_line().await?, "client_id": "meander", "client_secret": "secret" });
        world.config.providers = serde_json::from_value(json!({ method.to_string(): client }))?;
        world.config.apps.redirects = vec![RETURN_TO.parse()?];
        world.config.accept_synthetic_national_ids = true;
        world.restart_server().await?;

        let mut first = request(method, Some(&world.invite("ola", json!({})).await?));
        first.shares_national_id = true;
        for flow in [first, request(method, None)] {
            let phone = world.phone().await?;
            phone
                .finish_provider_sign_in(
                    browse(&world, phone.begin_provider_sign_in(flow).await?).await?,
                )
                .await?;
            assert_eq!(
                (phone.first_name().as_str(), phone.identity().user.auth_provider),
                ("ola", Some(method))
            );
        }
        assert_eq!(world.stored("SELECT COUNT(*) FROM national_ids").await?, "1");
    }
    Ok(())
}

#[tokio::test]
#[ignore = "needs Python with aiosmtpd, named by MEANDER_PYTHON"]
async fn mail_reaches_a_real_smtp_server_that_first_turns_it_away() -> TestResult {
    let (_python, mut lines) = script(&required("MEANDER_PYTHON"), "smtp_server.py", &[])?;
    let smtp = json!({ "url": lines.next_line().await?, "from": "Meander <post@example.org>" });
    let world =
        World::start_with(0, |config| config.smtp = serde_json::from_value(smtp).unwrap()).await?;
    world
        .admin("POST", "/invitations", World::invitation("ola", json!({ "first_name": "Bjørn" })))
        .await?;
    world.run_jobs().await?;
    assert_eq!(world.stored("SELECT attempts FROM notifications").await?, "1");
    world.advance(MINUTE);
    world.run_jobs().await?;

    let mail =
        Mail::parse(serde_json::from_str::<String>(&lines.next_line().await?.unwrap())?.as_bytes());
    assert!(mail.to == "ola@example.org" && mail.text.starts_with("Hei Bjørn,"));
    Ok(world.phone().await?.accept_invitation(mail.link().unwrap(), PASSWORD).await?)
}
