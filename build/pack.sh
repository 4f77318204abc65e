#!/usr/bin/env bash
# Leaves the packages in artifacts/packages/, and points the samples at them.
set -euo pipefail
cd "$(dirname "$0")/.."

rm -rf artifacts/packages
dotnet pack Containerize.sln -c Release -nodeReuse:false -tl:off -v:quiet

packages=(artifacts/packages/Containerize.Sdk.*.nupkg)
version=$(basename "${packages[0]}" .nupkg)
version=${version#Containerize.Sdk.}

# NuGet unpacks a version once and never looks at the feed again, which would hide a repack.
unpacked=$(dotnet nuget locals global-packages --list --force-english-output | tr -d '\r' | sed -n 's/^.*global-packages: //p')
for package in artifacts/packages/*.nupkg; do
  id=$(basename "$package" ".$version.nupkg" | tr '[:upper:]' '[:lower:]')
  rm -rf "${unpacked:?}/${id:?}/${version:?}"
  echo "$package"
done

cat > artifacts/packages.props <<PROPS
<Project>
  <PropertyGroup>
    <ContainerizeVersion>$version</ContainerizeVersion>
    <RestoreAdditionalProjectSources>\$(MSBuildThisFileDirectory)packages</RestoreAdditionalProjectSources>
  </PropertyGroup>
</Project>
PROPS
