import MeanderUI
import SwiftUI

/// The app's own feature. A visit is logged at once, with or without coverage, and is sent when it can be.
struct VisitsView: View {
  @Environment(\.meander) private var context
  @State private var note = ""
  @State private var visits: [AppRecord] = []
  @State private var failure: String?

  var body: some View {
    Form {
      Section("Nytt besøk") {
        TextField("Notat", text: $note)
        Button("Lagre besøket") { Task { await log() } }
        if let failure { Label(failure, systemImage: "exclamationmark.triangle") }
        MeanderStatus()
      }
      Section("Dine besøk") {
        ForEach(visits, id: \.key) { Text(String(decoding: $0.value, as: UTF8.self)) }
      }
    }
    .task {
      guard let meander = context?.meander else { return }
      for await page in meander.observe({ try await $0.records(collection: "visits", limit: 100) })
      {
        visits = (try? page.get().records) ?? []
      }
    }
  }

  private func log() async {
    let id = UUID().uuidString
    do {
      var request = AppRequest(
        method: "PUT", url: Client.api.appending(path: "visits/\(id)"),
        headers: ["Content-Type": "application/json"],
        body: try JSONEncoder().encode(["note": note]),
        label: "Besøk")
      // The record and the request are stored together, or not at all.
      request.record = AppRecord(collection: "visits", key: id, value: Data(note.utf8))
      _ = try await context?.meander.queueRequest(request: request)
      (note, failure) = ("", nil)
    } catch {
      failure = error.localizedDescription
    }
  }
}
