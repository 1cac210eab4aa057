//! The `meander` command: the demo, the server, a desktop client and the admin tool.

mod admin;
mod client;
mod demo;
mod home;
mod output;
mod prompt;
mod sensor;
mod server;
mod units;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use home::Home;
use output::Output;
use tokio::runtime::{Builder, Runtime};

const EXAMPLES: &str = "\
Examples:
  meander demo
  meander server sample --data data
  meander server serve --data data
  meander login --server http://127.0.0.1:8080 --email mentor@example.org
  meander pause --reason Ferie --until 2030-08-01 && meander sync

Secrets go to the system keyring. MEANDER_KEYSTORE=file keeps them in the home folder instead.";

/// Offline-first identity for Meander.
#[derive(Parser)]
#[command(name = "meander", version, after_help = EXAMPLES)]
struct Arguments {
    /// The client's folder [default: the user's data folder]
    #[arg(long, global = true, env = "MEANDER_HOME", value_name = "DIR")]
    home: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long, global = true)]
    json: bool,
    /// Touch the stand-in sensor first, if the lock is on
    #[arg(long, global = true)]
    unlock: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Tell the whole story against a real server on loopback
    Demo,
    /// Run or look after a server
    #[command(subcommand)]
    Server(server::Command),
    #[command(flatten)]
    Client(client::Command),
    /// Run an organisation, after `login --surface admin`
    Admin(admin::Arguments),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(meander completions bash)")]
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let json = arguments.json;
    match runtime() {
        // Dropping the runtime waits for its threads, so the output is printed first.
        Ok(runtime) => output::print(runtime.block_on(run(arguments)), json),
        Err(error) => output::print(Err(error.into()), json),
    }
}

/// Caps the blocking threads, as each holds on to memory and a burst of uploads would start up to 512.
/// The cap leaves a thread for each of the server's database connections and password hashers.
fn runtime() -> std::io::Result<Runtime> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    Builder::new_multi_thread().enable_all().max_blocking_threads(32 + cores).build()
}

async fn run(Arguments { home, json, unlock, command }: Arguments) -> anyhow::Result<Output> {
    match command {
        Command::Demo => demo::run(json).await,
        Command::Server(command) => server::run(command).await,
        Command::Client(command) => client::run(&Home::new(home, unlock)?, command).await,
        Command::Admin(arguments) => admin::run(&Home::new(home, unlock)?, arguments).await,
        Command::Completions { shell } => Ok(completions(shell)),
    }
}

fn completions(shell: clap_complete::Shell) -> Output {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "meander", &mut script);
    let script = String::from_utf8_lossy(&script).into_owned();
    Output::text(serde_json::json!({ "script": script }), script)
}
