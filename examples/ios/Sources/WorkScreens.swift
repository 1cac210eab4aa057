import MeanderKit
import SwiftUI

struct MembersScreen: View {
  let meander: Meander
  @State private var search = ""
  @State private var members: [Member] = []

  var body: some View {
    Form {
      TextField("Search members", text: $search)
      ForEach(members, id: \.id) { member in
        VStack {
          Text(member.displayName())
          Text(member.role == .peerMentor ? "Peer mentor" : "Coordinator")
        }
        .accessibilityElement(children: .combine)
      }
    }
    .task(id: search) {
      for await answer in meander.observeMembers(query: MemberQuery(search: search, limit: 100)) {
        members = (try? answer.get().members) ?? []
      }
    }
  }
}

struct InboxScreen: View {
  let meander: Meander
  @State private var assignments: [Assignment] = []
  @State private var opened: String?

  var body: some View {
    Form {
      if let opened { Section("Assignment") { Text(opened) } }
      if assignments.isEmpty { Text("No assignments") }
      ForEach(assignments, id: \.id) { assignment in
        ActionButton(assignment.title ?? "Assignment") {
          opened = String(
            decoding: try await meander.openAssignment(id: assignment.id).content, as: UTF8.self)
        }
      }
    }
    .task {
      for await answer in meander.observeAssignments() { assignments = (try? answer.get()) ?? [] }
    }
  }
}

struct SettingsScreen: View {
  @ObservedObject var model: MeanderModel
  let identity: Identity

  var body: some View {
    let meander = model.meander
    Form {
      Section(identity.user.displayName()) {
        Text(model.syncStatus.isOnline ? "Online" : "Offline")
        Text("\(model.syncStatus.pending) edits waiting")
      }
      if identity.membership?.status == .paused {
        ActionButton("Resume") { try await meander.resume() }
      } else {
        ActionButton("Pause") { try await meander.pause() }
      }
      ActionButton("Lock") {
        if !meander.hasBiometricLock { try await meander.enableBiometricsOrPasscode() }
        try await meander.lock()
      }
      ActionButton("Sign out") { try await meander.signOut() }
    }
  }
}
