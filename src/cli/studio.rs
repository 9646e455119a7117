//! `studio`: the editor, in a browser.

use super::args::StudioArgs;
use super::{Context, Exit};
use crate::base::error::Result;

#[cfg(not(feature = "studio"))]
pub(super) fn studio(_: &Context, _: &StudioArgs) -> Result<Exit> {
    crate::base::error::refuse!("this build has no studio; build it with the cargo feature `studio`")
}

#[cfg(feature = "studio")]
pub(super) fn studio(context: &Context, args: &StudioArgs) -> Result<Exit> {
    use super::terminal;
    use crate::studio::Studio;
    use crate::studio::server::Server;

    let studio = Studio::new(document(context, args)?);
    let server = Server::new(args.port)?;
    let address = server.address();
    context.report(|| serde_json::json!({ "address": address }).to_string(), || address.clone())?;
    terminal::complain("note", "the studio runs at that address until Ctrl-C");
    if !args.no_open && open::that_detached(&address).is_err() {
        terminal::complain("hint", "no browser could be started; open the address in one");
    }
    server.serve(studio);
    Ok(Exit::Success)
}

/// A kit, a sample or a tile set gets a new problem in the working folder, as from `init`. So does a new name.
#[cfg(feature = "studio")]
fn document(context: &Context, args: &StudioArgs) -> Result<crate::studio::document::Document> {
    use std::path::Path;

    use super::init;
    use crate::ask::drafting::stem_for;
    use crate::files::format::{Format, Role};
    use crate::studio::document::{BLANK, Document, unused_name};

    let source = args.problem.as_ref();
    if let Some(source) = source.filter(|path| {
        path.is_dir()
            || matches!(Format::of(path).map(Format::role), Some(Role::Sample(_) | Role::TileSet(_)))
    }) {
        let path = unused_name(Path::new("."), &stem_for(source));
        let mut reader = context.reader();
        let text = init::text_for(&mut reader, source, &context.options, &path)?;
        return Document::new(&path, Some(text), &reader.inputs, context.options.limits());
    }
    context.options.refuse_sample_options(&[], "a problem file, which has keys for that")?;
    match source {
        None => Document::choosing(init::EXAMPLES, context.options.limits()),
        Some(path) => {
            let is_new = !path.exists() && Format::of(path) == Some(Format::Toml);
            Document::new(path, is_new.then(|| BLANK.to_owned()), &[], context.options.limits())
        }
    }
}
