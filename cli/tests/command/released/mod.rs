//! Today's command beside the first release's own, which `.ci/released` builds from git.

mod flags;
mod installation;
mod main_job;
mod routes;
mod upgrade;

fn first_release() -> String {
    meander_tests::required("MEANDER_RELEASED")
}

/// What a command prints.
async fn printed(path: &str, arguments: &[&str]) -> meander_tests::TestResult<String> {
    let output = crate::shell::program(path).args(arguments).output().await?;
    anyhow::ensure!(output.status.success(), "{path} {}: {output:?}", arguments.join(" "));
    Ok(String::from_utf8(output.stdout)?)
}
