//! What links the server. A build with the `phone` profile leaves it out, as a phone does.

mod caller;
mod growth;
mod load;
mod portal;
mod site;

use anyhow::{Result, bail};
use meander_server::{Config, Operator, Server};

pub async fn run(arguments: &[&str]) -> Result<()> {
    match arguments {
        ["serve", folder, members, associations, database_url, public_url] => {
            serve(folder, [members.parse()?, associations.parse()?], database_url, public_url).await
        }
        ["syncs"] => load::no_change_syncs(true).await.and(load::no_change_syncs(false).await),
        ["requests"] => load::one_organisation().await,
        ["organisations"] => load::many_organisations().await,
        ["imports"] => load::imports().await,
        ["first-syncs"] => growth::mentors_first_sync().await,
        ["idle"] => growth::idle_minute().await,
        ["portal"] => portal::pages().await,
        ["previews"] => portal::previews().await,
        ["watchers"] => load::watchers().await,
        _ => bail!("there is no benchmark {arguments:?}"),
    }
}

/// Prints the sample's password, and then the URL.
async fn serve(
    folder: &str,
    [members, associations]: [u32; 2],
    database_url: &str,
    public_url: &str,
) -> Result<()> {
    let mut config = Config::new(folder);
    config.listen.set_port(0);
    // Signing in is not what is measured, so hashing is made cheap.
    config.password_cost = 4;
    config.database_url = (!database_url.is_empty()).then(|| database_url.into());
    config.public_url = public_url.parse().ok();
    let sample =
        Operator::open(config.clone()).await?.sample_in_associations(members, associations).await?;
    let server = Server::start(config).await?;
    println!("{}\nhttp://{}", sample.password.expose(), server.address());
    std::future::pending().await
}
