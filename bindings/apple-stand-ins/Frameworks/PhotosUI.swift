import SwiftUI

public struct PhotosPickerItem: Equatable, Sendable {
  public func loadTransferable<T>(type: T.Type) async throws -> T? { nil }
}

public struct PHPickerFilter: Sendable {
  public static let images = PHPickerFilter()
}

extension View {
  public func photosPicker(
    isPresented: Binding<Bool>, selection: Binding<PhotosPickerItem?>,
    matching filter: PHPickerFilter? = nil
  ) -> some View { self }
}
