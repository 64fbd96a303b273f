Third-party notices

The demo's sample holds events from the earthquake feed of the U.S. Geological Survey (USGS).
They are in the public domain, and were taken from the vega-datasets collection.

lib/ holds these libraries unchanged, each under the licence that its authors name.
The licence and notice files that their jars carry are copied to licenses/.
<#list dependencyMap as entry>
<#assign library = entry.getKey()/>

${library.groupId}:${library.artifactId}:${library.version}
<#if library.url?? && !library.url?contains("$")>
  ${library.url}
</#if>
<#list library.licenses as license>
  ${license.name}<#if license.url??> (${license.url})</#if>
</#list>
</#list>
