//! A Rust program outside the checkout. Usage: consumer SERVER FOLDER PASSWORD

use std::sync::Arc;

use meander_core::platform::desktop::SecretFolder;
use meander_core::{Meander, Options, Platform};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, server, folder, password] = &arguments[..] else { return Err("wrong usage".into()) };
    let platform = Platform::new(Arc::new(SecretFolder::new(folder)));
    let meander = Meander::open(Options::new(server.parse()?, folder), platform).await?;
    meander.sign_in("admin@example.org", password).await?;
    println!("{}", meander.access().role.ok_or("no role")?);
    Ok(())
}
