@_exported import Security

public typealias CFURL = NSURL
public typealias CFArray = NSArray

public let kCFProxyTypeKey: CFString = "kCFProxyTypeKey"
public let kCFProxyTypeSOCKS: CFString = "kCFProxyTypeSOCKS"
public let kCFProxyHostNameKey: CFString = "kCFProxyHostNameKey"
public let kCFProxyPortNumberKey: CFString = "kCFProxyPortNumberKey"

nonisolated(unsafe) public var standInProxies: [[CFString: Any]] = []

// swift-format-ignore: AlwaysUseLowerCamelCase
public func CFNetworkCopySystemProxySettings() -> Unmanaged<CFDictionary>? {
  .passRetained(NSDictionary())
}

// swift-format-ignore: AlwaysUseLowerCamelCase
public func CFNetworkCopyProxiesForURL(_ url: CFURL, _ proxySettings: CFDictionary) -> Unmanaged<
  CFArray
> {
  .passRetained(NSArray(array: standInProxies))
}
