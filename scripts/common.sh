# shellcheck shell=bash
# Shared by the checks in this folder. MVN names another way to call Maven.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
version=$(sed -n 's|^  <version>\(.*\)</version>|\1|p' "$root/bom/pom.xml")
jdk=${JAVA_HOME:+$JAVA_HOME/bin/}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export version

fail() {
  echo "FAILED: $1" >&2
  exit 1
}

java() {
  command "${jdk}java" -XX:TieredStopAtLevel=1 "$@"
}

# Takes a folder, and then Maven's arguments.
maven_in() {
  # shellcheck disable=SC2086
  (cd "$1" && ${MVN:-mvn --batch-mode --quiet} "${@:2}")
}

# Makes a local repository with no Sluice in it. All else links to the user's own, to save downloads.
new_repository() {
  local cache=${MAVEN_CACHE:-$HOME/.m2/repository} group
  mkdir -p "$1/dev"
  for group in "$cache"/* "$cache"/dev/*; do
    case ${group#"$cache"/} in
      dev | dev/sluice) ;;
      *) [[ ! -d $group ]] || ln -s "$group" "$1/${group#"$cache"/}" ;;
    esac
  done
}

# Copies the checkout as it is now, without what git ignores.
copy_checkout() {
  local file
  mkdir -p "$1"
  git -C "$root" ls-files -z --cached --others --exclude-standard |
    while IFS= read -r -d '' file; do
      [[ ! -e $root/$file ]] || printf '%s\0' "$file"
    done | tar -C "$root" --null -T - -cf - | tar -C "$1" -xf -
}

# The artifacts that the BOM lists. Each has a folder of its name.
published() {
  sed -n '/<dependencyManagement>/,/<\/dependencyManagement>/s|.*<artifactId>\(.*\)</artifactId>|\1|p' "$root/bom/pom.xml"
}
