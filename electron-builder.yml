appId: org.lamella.workbench
productName: Lamella
directories:
  output: release
  buildResources: resources/icons
files:
  - dist/**
  - resources/examples/**
  - resources/icons/**
  # Electron is the Node of an installed application.
  - '!node_modules/node-{linux,darwin,win,bin}-*/**'
# Solver children and their threads load plain files.
asar: false
# better-sqlite3 ships Node-API binaries.
npmRebuild: false
electronFuses:
  # Solver children are this same binary, run as Node.
  runAsNode: true
  enableNodeOptionsEnvironmentVariable: false
linux:
  target: [AppImage]
  category: Science
mac:
  target: [dmg]
  category: public.app-category.education
win:
  target: [nsis]
