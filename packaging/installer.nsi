; Installs for one user, with no administrator rights. build.py defines VERSION, PROGRAM, INSTALLER and ICON.
; Silent: Lotline-<version>-setup.exe /S [/D=folder]

; Wine here runs only 64-bit programs. NSIS for Windows comes with 32-bit stubs only, which install the same files.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
    Target amd64-unicode
!else
    Target x86-unicode
!endif
; Deflate gives over 120 MB. A small dictionary packs faster, and stays under the limit in build.py.
SetCompressor lzma
SetCompressorDictSize 1
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Lotline"
!define CLASSES "Software\Classes"
!define FILE_TYPE "Lotline.Workbook"

Name "Lotline"
OutFile "${INSTALLER}"
BrandingText "Lotline ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\Lotline"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "Lotline"
VIAddVersionKey "ProductVersion" "${VERSION}"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "FileDescription" "Lotline installer"
VIAddVersionKey "LegalCopyright" "See Third-party notices.txt"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\Lotline.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running program cannot be opened for writing. Nothing is touched until it has been closed.
!macro WaitUntilClosed FILE
    ${DoWhile} ${FileExists} "$INSTDIR\${FILE}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${FILE}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Lotline is running. Close it, then retry." /SD IDCANCEL IDCANCEL`
            SetErrorLevel 2
            Abort
        ${EndIf}
    ${Loop}
!macroend

; Only what was installed, and the kernels compiled from it: a user's files in the same folder stay.
!macro RemoveProgram
    !insertmacro WaitUntilClosed "Lotline.exe"
    !insertmacro WaitUntilClosed "lotline-cli.exe"
    RMDir /r "$INSTDIR\lotline-runtime"
    RMDir /r "$LOCALAPPDATA\Lotline\Cache\kernels"
    Delete "$INSTDIR\Lotline.exe"
    Delete "$INSTDIR\lotline-cli.exe"
    Delete "$INSTDIR\Guide.html"
    Delete "$INSTDIR\Third-party notices.txt"
!macroend

!macro AnnounceFileTypes
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
    ${IfNot} ${RunningX64}
    ${OrIfNot} ${AtLeastBuild} 17763 ; the oldest that Qt runs on
        MessageBox MB_ICONSTOP "Lotline needs 64-bit Windows 10 version 1809, Windows Server 2019 or later." /SD IDOK
        SetErrorLevel 3
        Abort
    ${EndIf}
FunctionEnd

Section
    !insertmacro RemoveProgram
    SetOutPath "$INSTDIR"
    File /r "${PROGRAM}\*"
    WriteUninstaller "$INSTDIR\Uninstall.exe"

    CreateShortcut "$SMPROGRAMS\Lotline.lnk" "$INSTDIR\Lotline.exe"
    CreateShortcut "$SMPROGRAMS\Lotline guide.lnk" "$INSTDIR\Guide.html"

    ; Joins the "Open with" list. Despite its name, AllowSilentDefaultTakeOver keeps Lotline from becoming the default.
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "Excel workbook"
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "AllowSilentDefaultTakeOver" ""
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\Lotline.exe,0"
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\Lotline.exe" "%1"'
    WriteRegStr HKCU "${CLASSES}\.xlsx\OpenWithProgids" "${FILE_TYPE}" ""
    !insertmacro AnnounceFileTypes

    WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Lotline"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\Lotline.exe"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\Uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\Uninstall.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
    SectionGetSize 0 $0
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" "EstimatedSize" $0
SectionEnd

Section Uninstall
    !insertmacro RemoveProgram
    Delete "$INSTDIR\Uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Lotline.lnk"
    Delete "$SMPROGRAMS\Lotline guide.lnk"
    DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
    DeleteRegValue HKCU "${CLASSES}\.xlsx\OpenWithProgids" "${FILE_TYPE}"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
    !insertmacro AnnounceFileTypes
SectionEnd
