appId: org.lamella.workbench
productName: Lamella
artifactName: ${name}-${version}-${os}-${arch}.${ext}
publish: null
directories:
  output: release
  buildResources: resources/icons
extraMetadata:
  desktopName: lamella.desktop
  # A deb must name a home page. The workflow puts the repository's address in its place.
  homepage: https://lamella.invalid
files:
  - dist/**
  # The command line, which a Slurm task on this machine starts.
  - main/cli/launcher.js
  - resources/examples/**
  - resources/icons/**
  - LICENSE
  # Electron is the Node of an installed application.
  - '!node_modules/node-{linux,darwin,win,bin}-*/**'
  # The sources of the native modules.
  - '!node_modules/better-sqlite3/{build,deps,src}/**'
  - '!node_modules/koffi/{doc,vendor}/**'
# Everything stays unpacked. Native modules, solver children, their worker threads and the files
# that examples hand to Gmsh all need real paths, which leaves nothing worth an archive.
asar: false
# better-sqlite3 and koffi ship Node-API binaries.
npmRebuild: false
electronFuses:
  # Solver children are this same binary, run as Node.
  runAsNode: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
fileAssociations:
  - ext: lamella
    name: Lamella runs
    description: Runs exported from Lamella
    mimeType: application/x-lamella
    role: Viewer
    rank: Owner
  # Other programs own these two extensions as well.
  - ext: sketch
    name: Lamella sketch
    description: Lamella sketch
    mimeType: application/x-lamella-sketch
    rank: Alternate
  - ext: msh
    name: Gmsh mesh
    description: Gmsh mesh
    mimeType: model/mesh
    rank: Alternate
linux:
  target: [AppImage, deb]
  icon: resources/icons/icon.png
  category: Science;Engineering
  maintainer: The Lamella authors
  syncDesktopName: true
deb:
  recommends: [gmsh, libopenblas0]
mac:
  target: [dmg]
  icon: resources/icons/icon.png
  category: public.app-category.education
  # Apple silicon starts nothing unsigned, and flipping the fuses breaks Electron's own signature.
  identity: '-'
  # The hardened runtime would refuse native modules that are signed without a team.
  hardenedRuntime: false
win:
  target: [nsis]
  icon: resources/icons/icon.png
nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true
  # File associations need it.
  perMachine: true
